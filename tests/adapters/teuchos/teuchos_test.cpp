#include "gsvds/teuchos.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <Teuchos_TimeMonitor.hpp>
#include <Teuchos_TwoDArray.hpp>
#include <Teuchos_XMLParameterListCoreHelpers.hpp>

#include <any>
#include <sstream>
#include <string>
#include <type_traits>
#include <vector>

#include "adapters/plain_algebra.hpp"
#include "gsvds/detail/support/option_table.hpp"
#include "gsvds/host.hpp"

namespace {

using gsvds::teuchos::parse_xml;
using gsvds::teuchos::to_options;
using gsvds::teuchos::to_parameters;
using gsvds::teuchos::to_xml;
using testing::HasSubstr;
using Teuchos::ParameterList;

template <class... Words>
auto refuses(Words... words) {
  return testing::ThrowsMessage<gsvds::InvalidInput>(testing::AllOf(HasSubstr(words)...));
}

/// The parameter stands on line 3.
std::string list_with(const std::string& name, const std::string& type, const std::string& value) {
  return "<ParameterList>\n<!-- a <comment> -->\n<Parameter name='" + name + "' type='" + type +
         "' value='" + value + "'/>\n</ParameterList>\n";
}

TEST(Parameters, EveryValidParameterIsDocumentedAndAccepted) {
  const auto valid = gsvds::teuchos::valid_parameters();
  for (const auto& item : *valid) EXPECT_NE(item.second.docString(), "") << item.first;
  for (const auto& spec : gsvds::detail::option_table()) {
    EXPECT_TRUE(valid->isParameter(spec.parameter));
    EXPECT_EQ(spec.get(to_options(*valid)), spec.get({}));
  }
}

TEST(Parameters, TakeAnasaziNamesAndAnIntForADouble) {
  gsvds::Options base;
  base.tolerance = 0.5;
  base.seed = 9;
  const auto options =
      to_options(ParameterList().set("Which", "SM").set("Convergence Tolerance", 0), base);
  EXPECT_EQ(options.which, gsvds::Which::Smallest);
  EXPECT_EQ(options.tolerance, 0);
  EXPECT_EQ(options.seed, 9);
}

TEST(Parameters, AnErrorNamesTheParameterAndTheChoices) {
  const auto setting = [](const char* name, auto value) {
    return [=] { to_options(ParameterList().set(name, value)); };
  };
  EXPECT_THAT(setting("Blocksize", 4), refuses("\"Blocksize\" is unknown", "\"Block Size\""));
  EXPECT_THAT(setting("Block Size", 4.5), refuses("Block Size", "an integer"));
  EXPECT_THAT(setting("Block Size", Teuchos::Array<int>(2)), refuses("Block Size", "Array"));
  EXPECT_THAT(setting("Maximum Iterations", -1), refuses("Maximum Iterations", "at least 0"));
  EXPECT_THAT(setting("Method", std::string("qr")), refuses("Method", "lobpcg-eig"));
  EXPECT_THAT(setting("Verbosity", true), refuses("Verbosity", "8 (summary)"));
  EXPECT_THAT(setting("Belos", 1), refuses("Belos", "a sublist"));
}

TEST(Xml, TheEffectiveListReadsBackHereAndInTeuchos) {
  gsvds::Options options;
  options.tolerance = 0.1 + 0.2;
  options.seed = gsvds::Index{1} << 40U;
  options.locking = false;
  options.direct_solver = "a<b & \"c\"";
  ParameterList amesos2;
  amesos2.sublist("KLU2").set("Equil", false).set("Sizes", Teuchos::Array<int>(2, 7));
  options.amesos2_parameters = amesos2;
  const auto xml = to_xml(to_parameters(options, ParameterList().set("Verbosity", 10)));

  for (const auto& list : {parse_xml(xml), *Teuchos::getParametersFromXmlString(xml)}) {
    const auto read = to_options(list);
    for (const auto& spec : gsvds::detail::option_table()) {
      EXPECT_EQ(spec.get(read), spec.get(options)) << spec.parameter;
    }
    EXPECT_EQ(list.get<int>("Verbosity"), 10);
    EXPECT_TRUE(
        haveSameValues(std::any_cast<ParameterList>(read.amesos2_parameters).sublist("KLU2"),
                       amesos2.sublist("KLU2")));
  }
}

TEST(Xml, ReadsWhatTeuchosWrites) {
  gsvds::Options options;
  options.nsv = 17;
  std::ostringstream xml;
  Teuchos::writeParameterListToXmlOStream(to_parameters(options), xml);
  EXPECT_EQ(to_options(parse_xml(xml.str())).nsv, 17);
}

TEST(Xml, ReadsUntidyValues) {
  const auto read = [](const char* name, const char* type, const char* value) {
    return to_options(parse_xml("<?xml version='1.0'?>\r\n" + list_with(name, type, value)));
  };
  for (const char* value : {"2.5e-7", "2,5E-7", " +.25D-06 ", "0,00000025"}) {
    EXPECT_EQ(read("Convergence Tolerance", "Double", value).tolerance, 2.5e-7) << value;
  }
  EXPECT_FALSE(read("Use Locking", "BOOL", "False").locking);
  EXPECT_EQ(read("Which", "string", " Smallest ").which, gsvds::Which::Smallest);
}

/// In a sublist, where only the type restricts the value.
std::string sublist_with(const std::string& type, const std::string& value) {
  return "<ParameterList><ParameterList name='Belos'><Parameter name='p' type='" + type +
         "' value='" + value + "'/></ParameterList></ParameterList>";
}

template <class T>
void expect_strict_reading() {
  const std::string type = Teuchos::TypeNameTraits<T>::name();
  SCOPED_TRACE(type);
  const std::string array = "Array(" + type + ')', table = "TwoD" + array;
  const auto read = [](const std::string& kind, const std::string& value) {
    return parse_xml(sublist_with(kind, value)).sublist("Belos");
  };
  for (const char* value : {"12", " +12 ", "12.0"}) {
    EXPECT_EQ(read(type, value).template get<T>("p"), T(12));
  }
  EXPECT_THAT(read(array, "{1, 2}").template get<Teuchos::Array<T>>("p"),
              testing::ElementsAre(T(1), T(2)));
  EXPECT_TRUE(read(array, "{ }").template get<Teuchos::Array<T>>("p").empty());
  const auto rows = read(table, "2x3:{1, 2, 3, 4, 5, 6}").template get<Teuchos::TwoDArray<T>>("p");
  EXPECT_EQ(rows(1, 0), T(4));

  std::vector<std::string> wrong{"abc", "", "12abc", "1 2", "0x10", std::string(400, '9')};
  if (std::is_integral_v<T>) wrong.insert(wrong.end(), {"1e3", "1.5", "1.000"});
  if (std::is_unsigned_v<T>) wrong.emplace_back("-1");
  for (const std::string& value : wrong) {
    const auto refusal = refuses('"' + value + "\" is ", type);
    EXPECT_THAT([&] { read(type, value); }, refusal);
    EXPECT_THAT([&] { read(array, "{1, " + value + '}'); }, refusal);
    EXPECT_THAT([&] { read(table, "1x2:{1, " + value + '}'); }, refusal);
  }
}

template <class... Types>
void expect_strict_reading_of_each() {
  (expect_strict_reading<Types>(), ...);
}

TEST(Xml, ANumberOfAnyTypeIsReadWholeOrRefused) {
  expect_strict_reading_of_each<short, int, long, long long, unsigned short, unsigned,
                                unsigned long, unsigned long long, float, double>();
  EXPECT_EQ(to_options(parse_xml(list_with("Seed", "unsigned int", "4000000000"))).seed,
            4'000'000'000);
  EXPECT_THAT([] { parse_xml(list_with("Seed", "unsigned long int", "18446744073709551615")); },
              refuses("Seed"));
}

TEST(Xml, CharactersAndArraysAreChecked) {
  ParameterList list;
  Teuchos::TwoDArray<std::string> words(2, 2, "a b");
  words.setSymmetrical(true);
  list.sublist("Belos").set("letter", 'N').set("words", words);
  const auto read = parse_xml(to_xml(list)).sublist("Belos");
  EXPECT_EQ(read.get<char>("letter"), 'N');
  EXPECT_EQ(read.get<decltype(words)>("words").getDataArray(), words.getDataArray());
  EXPECT_TRUE(read.get<decltype(words)>("words").isSymmetrical());

  const auto parsing = [](const char* type, const char* value) {
    return [=] { parse_xml(sublist_with(type, value)); };
  };
  EXPECT_THAT(parsing("char", "No"), refuses("a single character"));
  EXPECT_THAT(parsing("Array(int)", "1, 2"), refuses("not an array"));
  EXPECT_THAT(parsing("TwoDArray(int)", "{1}"), refuses("not a table"));
  EXPECT_THAT(parsing("TwoDArray(int)", "-1x-1:{1}"), refuses("as many entries"));
  EXPECT_THAT(parsing("TwoDArray(int)", "65536x65536:{}"), refuses("as many entries"));
}

TEST(Xml, AnErrorGivesTheLineAndTheCause) {
  const auto parsing = [](const std::string& xml) { return [=] { parse_xml(xml, "p.xml"); }; };
  const char* place = "p.xml, line 3";
  EXPECT_THAT(parsing(list_with("Seed", "int", "1.5")), refuses(place, "Seed", "1.5"));
  EXPECT_THAT(parsing(list_with("Seed", "int", "1,000")), refuses(place, "1,000"));
  EXPECT_THAT(parsing(list_with("Seed", "int", "99999999999")), refuses(place, "range"));
  EXPECT_THAT(parsing(list_with("Seed", "integer", "1")), refuses(place, "usual types"));
  EXPECT_THAT(parsing(list_with("Sead", "int", "1")), refuses(place, "unknown"));
  EXPECT_THAT(parsing(list_with("Convergence Tolerance", "double", "nan")), refuses(place));
  EXPECT_THAT(parsing(list_with("Use Locking", "bool", "maybe")), refuses(place, "maybe"));
  EXPECT_THAT(parsing("<ParameterList>\n\n<Parameter name='Seed'/>\n</ParameterList>"),
              refuses(place, "type"));
  EXPECT_THAT(parsing("<ParameterList>\n\n</List>\n"), refuses(place, "malformed"));
  EXPECT_THAT(parsing("<ParameterList>\n<ParameterList name='Belos'/>\n"
                      "<ParameterList name='Belos'/></ParameterList>"),
              refuses(place, "twice"));
  EXPECT_THAT(parsing("{\"Seed\": 1}"), refuses("line 1", "not XML"));
  EXPECT_THAT(parsing(" \n"), refuses("empty"));
}

TEST(Xml, LimitsNestingAndSize) {
  std::string deep;
  for (int level = 0; level < 20000; ++level) deep += "<ParameterList name='Belos'>";
  EXPECT_THAT([&] { parse_xml(deep); }, refuses("nested", "limit"));
  EXPECT_THAT([&] { parse_xml(deep + deep); }, refuses("1 MiB"));
}

TEST(Xml, MarkupInADeclarationHidesNoElement) {
  const std::string declaration = "<?xml <!-- ?>";
  EXPECT_EQ(to_options(parse_xml(declaration + list_with("Seed", "int", "3"))).seed, 3);
  std::string deep = declaration;
  for (int level = 0; level < 40; ++level) deep += "<a>";
  EXPECT_THAT([&] { parse_xml(deep + "<!-- -->"); }, refuses("nested", "limit"));
}

TEST(Xml, EveryTruncationIsRefused) {
  const std::string xml = "<?xml version='1.0'?>" + list_with("Direct Solver", "string", "&amp;");
  for (std::size_t length = 0; length + 1 < xml.size(); ++length) {
    EXPECT_THROW(parse_xml(xml.substr(0, length)), gsvds::InvalidInput) << length;
  }
}

class Manager : public testing::Test {
 protected:
  using Matrix = gsvds::CsrMatrix<double>;

  Matrix a = plain::sparse<double>(260, 200, 1, 1);
  gsvds::SolverManager<Matrix> manager{
      Teuchos::rcp(new gsvds::Problem<Matrix>(Teuchos::rcpFromRef(a)))};
  Teuchos::RCP<ParameterList> list = Teuchos::parameterList();
};

TEST_F(Manager, SolvesAsThePlainCallDoes) {
  EXPECT_THAT([&] { manager.getResult(); }, refuses("before solve"));
  list->set("Number of Triplets", 3);
  manager.setParameters(list);
  EXPECT_EQ(manager.solve(), gsvds::Status::Converged);
  EXPECT_EQ(manager.getResult().sigma, gsvds::solve(a, to_options(*list)).sigma);
  EXPECT_EQ(list->numParams(), 1);
}

TEST_F(Manager, AnInvalidListChangesNothing) {
  list->set("Seed", 4).set("Block Size", -1);
  EXPECT_THROW(manager.setParameters(list), gsvds::InvalidInput);
  EXPECT_EQ(manager.getCurrentParameters()->get<int>("Seed"), 0);
}

TEST_F(Manager, HonoursVerbosityTheStreamAndTheTimerLabel) {
  std::ostringstream printed;
  list->set("Output Stream", Teuchos::rcpFromRef<std::ostream>(printed)).set("Timer Label", "mine");
  list->set("Maximum Iterations", 1).set("Preconditioner", "none").set("Use Locking", false);
  manager.setParameters(list);
  EXPECT_EQ(manager.solve(), gsvds::Status::MaxIterations);
  EXPECT_EQ(printed.str(), "");
  list->set("Verbosity", 1 + 2 + 16);
  manager.setParameters(list);
  manager.solve();
  EXPECT_THAT(printed.str(), testing::AllOf(HasSubstr("iteration 1:"), HasSubstr("not converged"),
                                            HasSubstr("Rayleigh-Ritz")));
  EXPECT_EQ(Teuchos::TimeMonitor::lookupCounter("mine: total solve time")->numCalls(), 2);
}

}  // namespace
