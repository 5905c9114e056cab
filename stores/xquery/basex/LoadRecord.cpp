#include "stores/xquery/basex/LoadRecord.h"

#include "stores/support/Json.h"

namespace xrqc::stores::xquery::basex {

std::string toJson(const LoadRecord &record) {
  nlohmann::json object{{"base", record.naming.base},
                        {"idAttributes", record.naming.idAttributes},
                        {"digest", record.digest},
                        {"nodes", record.nodes},
                        {"keepsFileUris", record.keepsFileUris},
                        {"collection", record.spread.collection},
                        {"shards", record.spread.shards}};
  if (record.naming.dropsExtension)
    object["dropsExtension"] = true;
  if (record.predicates)
    object["predicates"] = *record.predicates;
  return jsonTextOf(object);
}

std::optional<LoadRecord> parseLoadRecord(std::string_view text) {
  const nlohmann::json object = jsonObjectOf(text);
  try {
    LoadRecord record{.keepsFileUris = object.value("keepsFileUris", false),
                      .spread = {object.value("collection", ""), object.value("shards", uint64_t{1})}};
    object.at("base").get_to(record.naming.base);
    object.at("idAttributes").get_to(record.naming.idAttributes);
    record.naming.dropsExtension = object.value("dropsExtension", false);
    object.at("digest").get_to(record.digest);
    object.at("nodes").get_to(record.nodes);
    if (object.contains("predicates"))
      object.at("predicates").get_to(record.predicates.emplace());
    return record;
  } catch (const nlohmann::json::exception &) {
    return std::nullopt;
  }
}

} // namespace xrqc::stores::xquery::basex
