// An auction site with XMark's elements, in XMark's numbers and about its sizes. The words are made up.

#include "SiteWriter.h"

namespace xrqc::bench {
namespace {

using llvm::Twine;

class AuctionSite {
public:
  AuctionSite(const Settings &settings, SiteWriter &site, Dice &dice)
      : settings_(settings), site_(site), dice_(dice), categories_(settings.scaled(1000)),
        people_(settings.scaled(25'500)), openAuctions_(settings.scaled(12'000)) {
    for (std::string &word : words_)
      for (uint32_t left = dice_.between(2, 4); left > 0; --left) {
        word += dice_.oneOf({"b", "ch", "d", "f", "g", "l", "m", "n", "p", "r", "s", "t", "v", "w"});
        word += dice_.oneOf({"a", "e", "i", "o", "u", "ar"});
      }
  }

  void write() {
    for (const auto &[region, count] : {std::pair{"africa", 550},
                                        {"asia", 2000},
                                        {"australia", 2200},
                                        {"europe", 6000},
                                        {"namerica", 10'000},
                                        {"samerica", 1000}})
      section({"site", "regions", region}, settings_.scaled(count), &AuctionSite::item);
    section({"site", "categories"}, categories_, &AuctionSite::category);
    section({"site", "catgraph"}, categories_, &AuctionSite::edge);
    section({"site", "people"}, people_, &AuctionSite::person);
    section({"site", "open_auctions"}, openAuctions_, &AuctionSite::openAuction);
    section({"site", "closed_auctions"}, settings_.scaled(9750), &AuctionSite::closedAuction);
    site_.finish();
  }

private:
  void section(const std::vector<std::string_view> &path, uint32_t count,
               void (AuctionSite::*record)(uint32_t)) {
    site_.enterSection(path);
    for (uint32_t number = 0; number < count; ++number) {
      (this->*record)(number);
      site_.close();
    }
  }

  // Each draw is a statement of its own: the order in which operands are evaluated is the compiler's choice.

  std::string words(uint32_t least, uint32_t most) {
    std::string text;
    for (uint32_t left = dice_.between(least, most); left > 0; --left)
      text.append(words_[dice_.below(words_.size())]).append(left > 1 ? " " : "");
    return text;
  }

  /// Puts a digit in the place of each '#'.
  std::string digits(std::string shape) {
    for (char &c : shape)
      if (c == '#')
        c = static_cast<char>('0' + dice_.below(10));
    return shape;
  }

  std::string date() { return digits(dice_.oneIn(2) ? "10/1#/200#" : "04/2#/199#"); }
  std::string amount() {
    const uint32_t whole = dice_.below(500);
    return std::to_string(whole) + digits(".##");
  }
  std::string_view country() {
    return dice_.oneOf({"Brazil", "Canada", "France", "Ghana", "India", "Japan", "Norway", "United States"});
  }

  void reference(std::string_view element, const char *kind, uint32_t number) {
    site_.open(element, Twine(" ") + kind + "=\"" + kind + Twine(number) + "\"");
    site_.close();
  }
  void openRecord(const char *name, uint32_t number) {
    site_.open(name, Twine(" id=\"") + name + Twine(number) + "\"");
  }

  void paragraph() {
    site_.open("text");
    for (uint32_t left = dice_.below(5); left > 0; --left) {
      site_.text(words(4, 48) + " ");
      const std::string_view emphasis = dice_.oneOf({"bold", "keyword", "emph"});
      site_.leaf(emphasis, words(1, 4));
    }
    site_.text(words(4, 48));
    site_.close();
  }

  void paragraphOrList(int depth) {
    if (depth == 2 || dice_.below(100) >= (depth ? 20 : 30))
      return paragraph();
    site_.open("parlist");
    for (uint32_t left = dice_.between(2, 4); left > 0; --left) {
      site_.open("listitem");
      paragraphOrList(depth + 1);
      site_.close();
    }
    site_.close();
  }

  void description() {
    site_.open("description");
    paragraphOrList(0);
    site_.close();
  }

  void item(uint32_t) {
    openRecord("item", items_++);
    site_.leaf("location", country());
    site_.leaf("quantity", Twine(dice_.between(1, 3)));
    site_.leaf("name", words(1, 4));
    site_.leaf("payment", dice_.oneOf({"Cash", "Creditcard", "Money order", "Personal Check"}));
    description();
    site_.leaf("shipping", words(4, 10));
    for (uint32_t left = dice_.between(1, 6); left > 0; --left)
      reference("incategory", "category", dice_.below(categories_));
    site_.open("mailbox");
    for (uint32_t left = dice_.below(3); left > 0; --left) {
      site_.open("mail");
      site_.leaf("from", words(2, 2) + " mailto:sender@example.org");
      site_.leaf("to", words(2, 2) + " mailto:reader@example.org");
      site_.leaf("date", date());
      paragraph();
      site_.close();
    }
    site_.close();
  }

  void category(uint32_t number) {
    openRecord("category", number);
    site_.leaf("name", words(1, 4));
    description();
  }

  void edge(uint32_t number) {
    site_.open("edge", " from=\"category" + Twine(number) + "\" to=\"category" +
                           Twine(dice_.below(categories_)) + "\"");
  }

  void address() {
    site_.open("address");
    site_.leaf("street", words(1, 2) + " St");
    site_.leaf("city", words(1, 1));
    site_.leaf("country", country());
    if (dice_.oneIn(2))
      site_.leaf("province", words(1, 1));
    site_.leaf("zipcode", digits("#####"));
    site_.close();
  }

  void profile() {
    site_.open("profile", " income=\"" + digits("4####.##") + "\"");
    for (uint32_t left = dice_.below(7); left > 0; --left)
      reference("interest", "category", dice_.below(categories_));
    if (dice_.oneIn(2))
      site_.leaf("education", dice_.oneOf({"High School", "College", "Graduate School", "Other"}));
    if (dice_.oneIn(2))
      site_.leaf("gender", dice_.oneOf({"female", "male"}));
    site_.leaf("business", dice_.oneOf({"Yes", "No"}));
    if (dice_.oneIn(2))
      site_.leaf("age", Twine(dice_.between(18, 80)));
    site_.close();
  }

  void person(uint32_t number) {
    openRecord("person", number);
    site_.leaf("name", words(2, 2));
    site_.leaf("emailaddress", "mailto:" + words(1, 1) + "@example.org");
    if (dice_.oneIn(2))
      site_.leaf("phone", digits("+## (###) #######"));
    if (dice_.oneIn(2))
      address();
    if (dice_.oneIn(2))
      site_.leaf("homepage", "http://www.example.org/~" + words(1, 1));
    if (dice_.oneIn(2))
      site_.leaf("creditcard", digits("#### #### #### ####"));
    if (dice_.oneIn(2))
      profile();
    if (dice_.oneIn(2)) {
      site_.open("watches");
      for (uint32_t left = dice_.between(1, 7); left > 0; --left)
        reference("watch", "open_auction", dice_.below(openAuctions_));
      site_.close();
    }
  }

  void annotation() {
    site_.open("annotation");
    reference("author", "person", dice_.below(people_));
    description();
    site_.leaf("happiness", Twine(dice_.between(1, 10)));
    site_.close();
  }

  /// Steps through the items by a prime, so that auctions of both kinds sell from every region.
  void itemReference() { reference("itemref", "item", auctions_++ * 7919 % items_); }

  void quantityAndType() {
    site_.leaf("quantity", Twine(dice_.between(1, 3)));
    site_.leaf("type", dice_.oneIn(4) ? "Featured" : "Regular");
  }

  void openAuction(uint32_t number) {
    openRecord("open_auction", number);
    site_.leaf("initial", amount());
    if (dice_.oneIn(2))
      site_.leaf("reserve", amount());
    for (uint32_t left = dice_.below(11); left > 0; --left) {
      site_.open("bidder");
      site_.leaf("date", date());
      site_.leaf("time", digits("1#:2#:3#"));
      reference("personref", "person", dice_.below(people_));
      site_.leaf("increase", digits("1#.#0"));
      site_.close();
    }
    site_.leaf("current", amount());
    if (dice_.oneIn(2))
      site_.leaf("privacy", dice_.oneOf({"Yes", "No"}));
    itemReference();
    reference("seller", "person", dice_.below(people_));
    annotation();
    quantityAndType();
    site_.open("interval");
    site_.leaf("start", date());
    site_.leaf("end", date());
    site_.close();
  }

  void closedAuction(uint32_t) {
    site_.open("closed_auction");
    reference("seller", "person", dice_.below(people_));
    reference("buyer", "person", dice_.below(people_));
    itemReference();
    site_.leaf("price", amount());
    site_.leaf("date", date());
    quantityAndType();
    annotation();
  }

  const Settings &settings_;
  SiteWriter &site_;
  Dice &dice_;
  const uint32_t categories_, people_, openAuctions_;
  uint32_t items_ = 0;
  uint64_t auctions_ = 0;
  std::vector<std::string> words_ = std::vector<std::string>(16'000);
};

} // namespace

void writeAuctions(const Settings &settings, SiteWriter &site, Dice &dice) {
  AuctionSite(settings, site, dice).write();
}

} // namespace xrqc::bench
