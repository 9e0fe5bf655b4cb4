#include "model/io/table/spellings.hpp"

#include <utf8proc.h>

#include <cstdlib>
#include <memory>

namespace dts::io {

std::string Spellings::plain_form(std::string_view name) const {
  const int options = UTF8PROC_COMPOSE | UTF8PROC_COMPAT | (any_case_ ? UTF8PROC_CASEFOLD : 0);
  utf8proc_uint8_t* mapped = nullptr;
  const auto size =
      utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(name.data()), std::ssize(name),
                   &mapped, static_cast<utf8proc_option_t>(options));
  const std::unique_ptr<void, void (*)(void*)> owner{mapped, std::free};
  return size < 0 ? std::string{name} : std::string(reinterpret_cast<const char*>(mapped), size);
}

std::optional<std::size_t> Spellings::find(std::string_view name) const {
  if (const auto exact = names_->find(name)) return exact;
  for (std::size_t i = owners_.empty() ? 0 : names_->size(); i < names_->size(); ++i) {
    const std::size_t form = forms_.add(plain_form((*names_)[i]));
    if (form == owners_.size()) {
      owners_.emplace_back(i);
    } else {
      owners_[form].reset();
    }
  }
  const auto form = forms_.find(plain_form(name));
  return form ? owners_[*form] : std::nullopt;
}

}  // namespace dts::io
