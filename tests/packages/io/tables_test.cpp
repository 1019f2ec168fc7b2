#include <functional>
#include <random>

#include "files_with_options.hpp"

namespace gsvds::io {
namespace {

using Names = std::vector<std::string>;
using testing::Contains;
using testing::HasSubstr;

const std::string plain = "4,0,-1500\n0.5,3,0\n0,0,2\n0,-0.25,1\n";
const std::string named = "a,4,0,-1500\nb,0.5,3,0\nc,0,0,2\nd,0,-0.25,1\n";
const std::string numbered = "0,4,0,-1500\n1,0.5,3,0\n2,0,0,2\n3,0,-0.25,1\n";
const std::string triplets = "1 1 4\n2 1 0.5\n2 2 3\n4 2 -0.25\n1 3 -1500\n3 3 2\n4 3 1\n";
const Names xyz = {"x", "y", "z"}, abcd = {"a", "b", "c", "d"}, from_zero = {"0", "1", "2", "3"};

class Table : public FilesWithOptions {
 protected:
  void expect_sample(const std::string& text, const Names& columns = {}, const Names& rows = {},
                     TableLabels stated = {}) {
    SCOPED_TRACE(text);
    EXPECT_NO_THROW(EXPECT_EQ(read_as(text, TextFormat::Detect, stated), sample()));
    EXPECT_EQ(labels.columns, columns);
    EXPECT_EQ(labels.rows, rows);
  }
};

TEST_F(Table, EveryDelimiterAndDecimalMarkIsFound) {
  for (const char* delimiter : {",", ", ", ";", "\t", " ", "   ", " \t", "\xc2\xa0"}) {
    const std::string text = replaced(plain, ",", delimiter);
    expect_sample(text);
    expect_sample(replaced(text, "\n", delimiter + std::string("\r\n")));
    if (delimiter[0] != ',') expect_sample(replaced(text, ".", ","));
  }
  expect_sample(replaced(replaced(plain, "0.5", "\"0,5\""), "-0.25", "\"-0,25\""));
  expect_sample(replaced(plain, "-1500", "\"-1,500.0\""));
  expect_sample("4;0;-1.500,0\n0,5;3;0\n0;0;2\n0;-0,25;1");
  expect_sample(replaced(plain, "-1500",
                         "\xe2\x88\x92"
                         "1'500"));
  expect_sample(",,,\n,4,0,-1500\n,0.5,3,0\n\n# a remark\n,0,0,2\n,0,-0.25,1\n,,,\n");
}

TEST_F(Table, TheSamplesAreRead) {
  EXPECT_EQ(read(stored("table.csv")), sample());
  EXPECT_EQ(read(stored("table_complex.txt")), sample(twist));
  EXPECT_EQ(read_as(stored("triplets.txt"), TextFormat::Triplets), sample());
}

TEST_F(Table, LabelsAreFoundAsProgramsWriteThem) {
  expect_sample("x,y,z\n" + plain, xyz);
  expect_sample(named, {}, abcd);
  expect_sample("name,x,y,z\n" + named, xyz, abcd);
  expect_sample("x,y,z\n" + named, xyz, abcd);
  expect_sample(",x,y,z\n" + numbered, xyz, from_zero);
  expect_sample("ID,x,y,z\n" + numbered, xyz, from_zero);
  expect_sample(",0,1,2\n" + numbered, {"0", "1", "2"}, from_zero);
  expect_sample(",0.1,0.2,7\n" + named, {"0.1", "0.2", "7"}, abcd);
  expect_sample("name,2019,2020,2022\n" + named, {"2019", "2020", "2022"}, abcd);
  expect_sample("2020Q1,2020Q2,3D7\n" + plain, {"2020Q1", "2020Q2", "3D7"});
  expect_sample("n,x,7157,z\n" + named, {"x", "7157", "z"}, abcd);
  expect_sample("\"7\",4,0,-1500\n\"09\",0.5,3,0\n\"3\",0,0,2\n\"5\",0,-0.25,1", {},
                {"7", "09", "3", "5"});
  expect_sample("Na,K,Inf\n" + plain, {"Na", "K", "Inf"});
  expect_sample("0,1,2\n4.0,0.0,-1500.0\n0.5,3.0,0.0\n0.0,0.0,2.0\n0.0,-0.25,1.0\n",
                {"0", "1", "2"});
  expect_sample("\"x\" \"y\" \"z\"\n" + replaced(numbered, ",", " "), xyz, from_zero);
  expect_sample("# saved by a script\n# x y z\n" + replaced(plain, ",", " "), xyz);
  expect_sample("#x,y,z\n" + plain, xyz);
  expect_sample("day 1\tday 2\tday 3\n" + replaced(plain, ",", "\t"), {"day 1", "day 2", "day 3"});
}

TEST_F(Table, TitlesArePassedOverAndTold) {
  expect_sample("Levels 2020\n" + plain);
  expect_sample("Expression levels\n" + replaced(plain, ",", " "));
  expect_sample("Levels,,,\nRows,4,,\n,,,\n,early,,late\nname,x,y,z\n" + named, xyz, abcd);
  EXPECT_THAT(labels.notes, testing::ElementsAre("passed over as title or comment: lines 1, 2, 4",
                                                 "line 5 names the columns: 'x', 'y', 'z'",
                                                 "column 1 names the rows: 'a', 'b', 'c', 'd'"));
}

TEST_F(Table, NamesKeepTheirCharacters) {
  const std::string rows =
      "\"a, \"\"b\"\"\",4,0,-1500\n\"two\nlines\",0.5,3,0\n#3,0,0,2\n\"\\\"R\\\" \",0,-0.25,1\n";
  expect_sample("n,\xc2\xb5m, voil\xc3\xa0 ,5\" disk\n" + rows,
                {"\xc2\xb5m", "voil\xc3\xa0", "5\" disk"},
                {"a, \"b\"", "two\nlines", "#3", "\"R\""});
  expect_sample("\xe9t\xe9,\x80,\x9f\n" + plain, {"\xc3\xa9t\xc3\xa9", "\xe2\x82\xac", "\xc5\xb8"});
  EXPECT_THAT(labels.notes, Contains(HasSubstr("Windows-1252")));
}

TEST_F(Table, StatedLabelsSettleADoubt) {
  expect_sample("400,450,5\n" + plain, {"400", "450", "5"}, {}, TableLabels::Columns);
  expect_sample("t,x,y,z\n" + numbered, xyz, from_zero, TableLabels::Both);
  expect_sample("x,y,z\n" + plain, {}, {}, TableLabels::None);
  expect_sample(numbered, {}, from_zero, TableLabels::Rows);
  EXPECT_EQ(read_as("t,x,y,z\n" + numbered, TextFormat::Detect)[0].size(), 4U);
  EXPECT_THAT(labels.notes, Contains(HasSubstr("column 1 is taken as numbers")));
  const std::string with_total = replaced(named, "d,", "Total,");
  refused(with_total, "line 4: the last row is named 'Total'");
  expect_sample(with_total, {}, {"a", "b", "c", "Total"}, TableLabels::Rows);
}

/// Eight rows of eight numbers in no order, each after `start(row)`.
template <class Start>
std::string noise(const Start& start, int largest = 1) {
  std::minstd_rand random(1);
  std::string text;
  for (int row = 0; row < 8; ++row) {
    text += start(row);
    for (int col = 0; col < 8; ++col) {
      text += std::to_string(largest * static_cast<double>(random() % 1000) / 1000);
      text += col < 7 ? ',' : '\n';
    }
  }
  return text;
}

std::string no_name(int /*row*/) {
  return "";
}

std::string row_number(int row) {
  return std::to_string(row + 1) + ',';
}

TEST_F(Table, AFirstLineUnlikeTheRestIsRefusedUntilTheLabelsAreStated) {
  const std::string rising = "400,410,420,430,440,450,460,470\n";
  for (const std::string& text :
       {rising + noise(no_name), rising + noise(no_name, 1000),
        "14285.7,13978.2,13683.6,13401.2,13130.3,12870,12619.9,12379.3\n" + noise(no_name, 99000),
        "7157,672,1956,5290,348,7422,3569,7124\n" + noise(no_name)}) {
    refused(text, "line 1 is unlike the numbers that follow, and may name the columns, so state");
    EXPECT_EQ(read_as(text, TextFormat::Detect, TableLabels::Columns).size(), 8U);
    EXPECT_EQ(read_as(text, TextFormat::Detect, TableLabels::None).size(), 9U);
  }
  refused("8," + rising + noise(row_number), "line 1 is unlike");
  refused("450,550,650\n0.5,12,3\n7,1,90\n", "line 1 is unlike");
  for (const int largest : {1, 1000}) {
    refused("day,a,b,c,d,e,f,g,h\n" + noise(row_number, largest), "column 1 is unlike");
  }
}

TEST_F(Table, StructuredMatricesAreNumbers) {
  const std::function<double(int, int)> entries[] = {
      [](int i, int j) { return 1.0 / (i + j + 1); },
      [](int i, int j) { return std::abs(i - j); },
      [](int i, int j) { return std::pow(0.9, std::abs(i - j)); },
      [](int i, int j) { return (i - j + 12) % 12; },
      [](int i, int j) { return 12 * i + j; },
      [](int i, int j) { return std::cos((i + 0.5) * j * 0.26); },
      [](int i, int j) { return j == 0 ? std::sqrt(i * i * i % 5 + 5 * i) : 6 * std::sin(i * j); }};
  for (const auto& entry : entries) {
    std::string text;
    for (int k = 0; k < 144; ++k)
      text += std::to_string(entry(k / 12, k % 12)) + " \n"[k % 12 / 11];
    EXPECT_NO_THROW(EXPECT_EQ(read(text).size() * read(text)[0].size(), 144U)) << text;
  }
}

TEST_F(Table, WordsShowThatNumbersAreLabels) {
  const Rows numbers = read(noise(no_name));
  for (const char* header : {",mass,0,1,2,3,4,5,6\n", "ID_REF,a,b,c,d,e,f,g,h\n",
                             "No.,a,b,c,d,e,f,g,h\n", ",0.5,1,2,4,8,16,32,64\n"}) {
    EXPECT_EQ(read_as(header + noise(row_number), TextFormat::Detect), numbers) << header;
    EXPECT_EQ(labels.columns.size() + labels.rows.size(), 16U);
  }
  EXPECT_EQ(read("0,1,2,3,4,5,6,yield\n" + noise(no_name)), numbers);
  EXPECT_EQ(read("mass,400,410,420,430,440,450,460\n" + noise(no_name)), numbers);
}

TEST_F(Table, FurtherColumnsOfTextArePassedOver) {
  const auto with = [](const std::string& cell) {
    std::string text;
    for (std::size_t k = 0, at = 0; k < 4; ++k) {
      const std::size_t end = plain.find('\n', at) + 1;
      text += abcd[k] + ',' + cell + ',' + plain.substr(at, end - at);
      at = end;
    }
    return text;
  };
  expect_sample("name,kind,x,y,z\n" + with("gene 7"), xyz, abcd);
  EXPECT_THAT(labels.notes, Contains("column 2 is passed over as text"));
  expect_sample("#1.2\n4,3\nName,Description,x,y,z\n" + with("na"), xyz, abcd);
  refused("name,kind,x,y,z\n" + with("NA"), "line 2, column 2: ");
  refused("name,share,x,y,z\n" + with("45%"), "line 2, column 2: ");
  expect_sample("name,dose,x,y,z\n" + with("5mg"), xyz, abcd, TableLabels::Both);
  refused("age,sex,x\n31,f,0.5\n28,m,2\n", "line 2, column 2: ");
}

TEST_F(Table, NoRowIsLostForItsName) {
  for (const std::string name : {"# of visits", "%", "!"}) {
    expect_sample(",x,y,z\n" + replaced(named, "c,", name + ','), xyz, {"a", "b", name, "d"});
    EXPECT_THAT(labels.notes, Contains(HasSubstr("starts like a comment: line 4")));
    expect_sample(replaced(named, "a,", name + ','), {}, {name, "b", "c", "d"});
  }
  refused(replaced(named, "c,0,", "# c,NA,"), "line 3, column 2: ");
  expect_sample(named + "# one, two, three, four\n", {}, abcd);
  expect_sample(replaced(replaced(named, "a,", R"("a\""b, c",)"), "d,", R"("C:\",)"), {},
                {R"(a\"b, c)", "b", "c", R"(C:\)"});
}

TEST_F(Table, LongCommentsAreSkippedAsGeoWritesThem) {
  std::string text;
  for (int k = 0; k < 30; ++k) text += "!Sample_protocol," + std::string(9000, 'x') + '\n';
  text += "!Sample_channel_count,1,1,1\nID_REF,x,y,z\n" + named + "!series_matrix_table_end\n";
  expect_sample(text, xyz, abcd);
  expect_sample(text, {}, abcd, TableLabels::Rows);
}

TEST_F(Table, AnyShapeAndComplexCellsAreRead) {
  EXPECT_EQ(read("height\n1.5\n2\n"), (Rows{{1.5}, {2}}));
  EXPECT_EQ(read("7"), Rows{{7}});
  EXPECT_EQ(read("1,2,3,4"), (Rows{{1, 2, 3, 4}}));
  EXPECT_EQ(read("0,1\n0.5,0.5\n"), (Rows{{0, 1}, {0.5, 0.5}}));
  EXPECT_EQ(read("1 2\n (1e+0-2.5e-1j) 3+4i\n2j (1+-2j)\n"),
            (Rows{{1, 2}, {{1, -0.25}, {3, 4}}, {{0, 2}, {1, -2}}}));
  std::string header = "name", row;
  for (int k = 0; k < 20000; ++k) {
    header += ";sample " + std::to_string(k);
    row += ";0,5";
  }
  EXPECT_TRUE(read(header + "\na" + row + "\nb" + row) == Rows(2, Rows::value_type(20000, 0.5)));
}

TEST_F(Table, ABadCellIsRefusedWithItsPlace) {
  for (const char* bad : {"", "n/a", "NaN", "inf", "#DIV/0!", "about 3", "(3)", "3%", "1e999"}) {
    const std::string cell = bad;
    refused(replaced(plain, ",3,", "," + cell + ","), "line 2, column 2: ");
    refused(replaced(plain, "4,", cell + ","), "line 1, column 1: ");
    refused(replaced(plain, "-1500", cell), "line 1, column 3: ");
    refused("n,x,y,z\n" + replaced(named, "4,0,-1500", replaced("@,@,@", "@", cell)),
            "line 2, column 2: ");
  }
  refused("1\t\t2\n3\t4\t5\n", "line 1, column 2: the cell is empty");
  refused("x,y,z\n1,2,\n3,4,\n", "line 2, column 3: the cell is empty");
  refused("x\n1\n\"\"\n2\n", "line 3, column 1: the cell is empty");
  refused("NA\n1\n2\n", "line 1, column 1: 'NA' is not a number");
  refused(replaced(named, "a,4,0,-1500", "a,4"), "line 1, column 3: the cell is missing");
  refused(plain + "1,2,3,4\n", "line 5, column 4: the row has 4 cells, but the table has 3");
  refused("x,y,z\n\"" + named, "line 2: a quote is not closed");
  refused(replaced(replaced(named, "b,", "\"b,"), "c,", "\"c\","), "line 2: a quote is not closed");
  refused("name,day 1,day 2\n", "unknown format");
  refused("Error 404\n", "unknown format");
}

TEST_F(Table, AmbiguousMarksAreRefused) {
  refused("0,5;1\n2;0.5\n", "line 2, column 2: '0.5' is ambiguous beside '0,5' of line 1");
  refused("1,500\t2\n3\t4\n", "line 1: '1,500' is ambiguous");
  refused("1.500;2\n3;4\n", "line 1: '1.500' is ambiguous");
  refused("height\n1,5\n2,25\n", "line 1 could name one column with decimal commas");
  EXPECT_EQ(read("1,500;2\n"), (Rows{{1.5, 2}}));
  EXPECT_EQ(read("1.500,2\n"), (Rows{{1.5, 2}}));
}

TEST_F(Table, TripletsMustBeStated) {
  for (const std::string& text :
       {triplets, "i,j,value\n" + replaced(triplets, " ", ","), "4 3 7\n" + triplets,
        replaced(triplets, "1 1 4", "1 1 1\n1.0e+00 1 3"),
        std::string("0 0 4\n1 0 0.5\n1 1 3\n3 1 -0.25\n0 2 -1500\n2 2 2\n3 2 1\n")}) {
    refused(text, "state the format");
    EXPECT_EQ(read_as(text, TextFormat::Triplets), sample()) << text;
  }
  EXPECT_THAT(labels.notes, Contains(HasSubstr("count from 0, and the size 4 x 3")));
  EXPECT_EQ(read_as(triplets, TextFormat::Table)[1], (Rows::value_type{2, 1, 0.5}));
  EXPECT_EQ(read_as("1 1 1 2\n2 2 0 0\n", TextFormat::Triplets), (Rows{{twist, 0}, {0, 0}}));
  for (const auto& [text, words] : {std::pair{"1 1 1\n1 2.5 1\n", "line 2, column 2: an index"},
                                    {"1 1 1\n-1 2 1\n", "line 2, column 1: an index"},
                                    {"3000000000 1 1\n", "the limit of 2147483647"},
                                    {"2000000000 2000000000 1\n", "of memory"},
                                    {"col row value\n1 2 3\n", "the order row, column, value"},
                                    {"1 2\n", "the lines have 2 numbers"}}) {
    expect_refusal([this, bad = text] { read_as(bad, TextFormat::Triplets); }, words);
  }
}

}  // namespace
}  // namespace gsvds::io
