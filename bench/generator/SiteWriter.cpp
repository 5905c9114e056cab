#include "SiteWriter.h"

namespace xrqc::bench {

void SiteWriter::leaveSections(size_t kept) {
  for (; section_.size() > kept; section_.pop_back())
    *out_ << "</" << section_.back() << ">\n";
}

void SiteWriter::prepareForRecord() {
  if (!out_ || (settings_.split && elements_.size() - documentStart_ >= settings_.split)) {
    finish();
    document_ = "site" + std::to_string(++documents_) + ".xml";
    out_ = createFile(settings_, "xml/" + document_);
    documentStart_ = elements_.size();
  }
  if (section_ == wanted_)
    return;
  leaveSections(std::ranges::mismatch(section_, wanted_).in1 - section_.begin());
  std::string uri = std::string(baseIri) + document_ + "#";
  for (size_t depth = 0; depth < wanted_.size(); ++depth) {
    if (depth >= section_.size())
      *out_ << "<" << wanted_[depth] << ">\n";
    uri.append("/").append(wanted_[depth]);
  }
  section_ = wanted_;
  open_ = {{~static_cast<int32_t>(sectionUris_.size()), {}}};
  sectionUris_.push_back(uri);
}

void SiteWriter::open(std::string_view name, const llvm::Twine &attributes) {
  if (open_.size() <= 1) {
    prepareForRecord();
    records_.push_back(elements_.size());
  }
  auto &counts = open_.back().childCounts;
  auto *count = std::ranges::find_if(counts, [&](const auto &entry) { return entry.first == name; });
  if (count == counts.end())
    count = &counts.emplace_back(name, 0);
  elements_.push_back({name.data(), open_.back().index, ++count->second});
  open_.push_back({static_cast<int32_t>(elements_.size() - 1), {}});
  *out_ << "<" << name << attributes << ">";
}

void SiteWriter::close() {
  *out_ << "</" << elements_[open_.back().index].name << ">\n";
  open_.pop_back();
}

void SiteWriter::leaf(std::string_view name, const llvm::Twine &content) {
  open(name);
  text(content);
  close();
}

void SiteWriter::finish() {
  leaveSections(0);
  out_.reset();
}

void SiteWriter::appendUri(uint32_t element, std::string &uri) const {
  const auto [name, parent, position] = elements_[element];
  if (parent < 0)
    uri += sectionUris_[~parent];
  else
    appendUri(parent, uri);
  uri.append("/").append(name);
  if (position > 1)
    uri.append("(").append(std::to_string(position)).append(")");
}

} // namespace xrqc::bench
