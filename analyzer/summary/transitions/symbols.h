#pragma once

#include "analyzer/arith/term.h"

// The symbols of transitions. State symbols are the program's variables, the few below, and their mirrors.
namespace tickbound::summary::symbols {

constexpr Symbol firstSpecial = 1U << 27U;
constexpr Symbol mirrorBit = 1U << 28U;
constexpr Symbol hiddenBit = 1U << 29U;
constexpr Symbol primedBit = 1U << 30U;

/// Only ever added to: no guard mentions it, so its changes commute.
constexpr Symbol cost = firstSpecial;
/// At most how far the high-water mark lies above the cost.
constexpr Symbol slack = firstSpecial + 1;
/// While a tree of calls is measured, these add up values over the children of a node.
constexpr std::size_t gaugeCount = 4;
constexpr Symbol gauge(std::size_t index) { return slack + 1 + static_cast<Symbol>(index); }
/// While a loop is starred, these name the products that it does not change.
constexpr std::size_t mostFixedProducts = 16;
constexpr Symbol fixedProduct(std::size_t index) { return gauge(gaugeCount + index); }
/// The number of turns in the laws of a loop.
constexpr Symbol turns = 1U << 31U;

/// Calls pass values in these, so that a summary need not mention any local.
constexpr Symbol argument(std::size_t index) {
  return fixedProduct(mostFixedProducts) + (2 * static_cast<Symbol>(index));
}
constexpr Symbol result(std::size_t index) { return argument(index) + 1; }
constexpr std::size_t indexOf(Symbol transfer) { return (transfer - argument(0)) / 2; }
/// A tensored transition's copy of a state symbol, for the state after a call.
constexpr Symbol mirror(Symbol state) { return state | mirrorBit; }
constexpr Symbol unmirrored(Symbol state) { return state & ~mirrorBit; }
/// Existentially quantified.
constexpr Symbol hidden(std::size_t index) { return hiddenBit + static_cast<Symbol>(index); }
/// A state symbol's value after some turns, in the laws of a loop.
constexpr Symbol primed(Symbol state) { return state | primedBit; }
constexpr Symbol unprimed(Symbol symbol) { return symbol & ~primedBit; }

constexpr bool isVariable(Symbol symbol) { return symbol < firstSpecial; }
constexpr bool isGauge(Symbol symbol) { return symbol >= gauge(0) && symbol < gauge(gaugeCount); }
constexpr bool isState(Symbol symbol) { return symbol < hiddenBit; }
constexpr bool isMirror(Symbol symbol) { return isState(symbol) && symbol >= mirrorBit; }
constexpr bool isHidden(Symbol symbol) { return symbol >= hiddenBit && symbol < primedBit; }
constexpr bool isPrimed(Symbol symbol) { return symbol >= primedBit && symbol < turns; }
constexpr bool isTransfer(Symbol symbol) { return symbol >= argument(0) && symbol < mirrorBit; }
constexpr bool isArgument(Symbol symbol) { return isTransfer(symbol) && symbol % 2 == 0; }
constexpr bool isResult(Symbol symbol) { return isTransfer(symbol) && symbol % 2 == 1; }

} // namespace tickbound::summary::symbols
