#pragma once

#include <optional>
#include <string>

#include "model/draft.hpp"

namespace dts::io {

enum class DecimalMark : char { kDot = '.', kComma = ',' };

/// Where a tableau has its supplies and demands.
enum class Layout { kAmountsLast, kAmountsFirst, kAmountsThenLabels };

struct ReadOptions {
  std::optional<DecimalMark> decimal;
  std::optional<Layout> layout;
  Notify notify;
  bool maximize = false;   ///< The cells are profits.
  std::string sheet = {};  ///< The one to read of a workbook, if it has several tables.
  bool mirror = false;     ///< A CDN's blank cost is that of the other direction.

  void tell(const std::string& message) const {
    if (notify) notify(message);
  }
};

}  // namespace dts::io
