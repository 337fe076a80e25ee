include(GNUInstallDirs)
configure_file(tickbound.1.in tickbound.1 @ONLY)
# Debian wants manual pages compressed.
file(ARCHIVE_CREATE OUTPUT ${CMAKE_CURRENT_BINARY_DIR}/tickbound.1.gz PATHS ${CMAKE_CURRENT_BINARY_DIR}/tickbound.1
     FORMAT raw COMPRESSION GZip)
include(notices.cmake)
write_notices(${CMAKE_CURRENT_BINARY_DIR}/copyright)

install(TARGETS tickbound)
install(FILES ${PROJECT_SOURCE_DIR}/include/tickbound.h TYPE INCLUDE)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/tickbound.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES completion.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME tickbound)
install(FILES ${PROJECT_SOURCE_DIR}/README.md ${CMAKE_CURRENT_BINARY_DIR}/copyright TYPE DOC)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs ${PROJECT_SOURCE_DIR}/examples TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The tickbound project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "proves worst-case and best-case cost bounds of C functions")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Bounds loop iterations, heap, stack and calls as formulas of a function's\ninputs, and proves assertions.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# These hold stddef.h and stdio.h.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libclang-common-19-dev, libc6-dev")
include(CPack)
