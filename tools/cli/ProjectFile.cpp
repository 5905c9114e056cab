#include "ProjectFile.h"

#include "Console.h"

#include <sys/stat.h>
#include <unistd.h>

#include <filesystem>
#include <toml++/toml.h>

namespace xrqc::cli {
namespace {

std::optional<std::filesystem::path> findProjectFile() {
  std::error_code problem;
  std::filesystem::path relative;
  for (std::filesystem::path folder = std::filesystem::current_path(problem); !problem;
       folder = folder.parent_path()) {
    // Above the current folder, a file of another user could send one's credentials anywhere.
    struct stat status {};
    if (stat((folder / "xrqc.toml").c_str(), &status) == 0 &&
        (relative.empty() || status.st_uid == geteuid()))
      return relative / "xrqc.toml";
    if (folder == folder.parent_path())
      break;
    relative /= "..";
  }
  return std::nullopt;
}

std::string placeIn(const std::filesystem::path &file, const toml::source_region &region) {
  return file.string() + ":" + std::to_string(region.begin.line) + ": ";
}

void addSettings(const std::filesystem::path &file, Setting setting, const toml::node &node,
                 std::vector<Setting> &settings) {
  setting.place = placeIn(file, node.source());
  if (const toml::array *list = node.as_array(); list && !setting.isListed) {
    setting.isListed = true;
    for (const toml::node &item : *list)
      addSettings(file, setting, item, settings);
    if (!list->empty())
      return;
    setting.value = "";
    setting.isOff = true;
  } else if (const std::optional<std::string> text = node.value_exact<std::string>()) {
    hideCredentialsOf(*text);
    const bool isPath = setting.namesSource() && text->find("://") == std::string::npos;
    setting.value = isPath ? (file.parent_path() / *text).string() : *text;
  } else if (node.is_boolean()) {
    setting.isOff = !node.value_or(false);
  } else {
    setting.hasOtherType = true;
  }
  settings.push_back(std::move(setting));
}

} // namespace

std::vector<Setting> readProjectFile() {
  std::vector<Setting> settings;
  const std::optional<std::filesystem::path> file = findProjectFile();
  try {
    if (file)
      for (const auto &[key, node] : toml::parse_file(file->string()))
        addSettings(*file, {std::string(key.str())}, node, settings);
  } catch (const toml::parse_error &error) {
    throw Error(Error::Kind::BadUsage, placeIn(*file, error.source()) + std::string(error.description()) +
                                           "; the file must be TOML, in UTF-8");
  }
  return settings;
}

} // namespace xrqc::cli
