cmake_minimum_required(VERSION 3.16)
project(roster C)
add_library(roster roster.c)
