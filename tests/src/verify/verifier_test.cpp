// The verifier is given answers with known faults. The pair is (diag(1, 2, ...) / 2, I / 2), so
// value j is j and its vectors are unit vectors.

#include "gsvds/detail/verify/verifier.hpp"

#include <gtest/gtest.h>

#include "gsvds/gallery.hpp"
#include "src/prepared.hpp"

namespace gsvds::test {
namespace {

using detail::Evidence;
using detail::SearchEvidence;
using detail::Selection;
using Level = detail::Verdict::Level;
using Values = std::vector<double>;

class Verifying : public testing::Test {
 protected:
  static constexpr Index order = 100;

  detail::Triplets<double> triplets(const Values& values) const {
    const auto units = [&](double length) {
      return prepared.block(detail::tabulate<double>(order, values.size(), [&](Index i, Index j) {
        return i + 1 == std::lround(values[j]) ? length : 0;
      }));
    };
    if (values.empty())
      return {{}, prepared.pair.a.range.first(0), prepared.pair.a.domain.first(0)};
    return {values, units(1), units(2)};
  }

  /// True counts.
  static Evidence counts(double low, double high, double doubt = 1e-12) {
    const auto at = [&](double shift) {
      return detail::InertiaCount{shift, order - static_cast<Index>(std::min<double>(shift, order)),
                                  std::isinf(shift) ? 0 : doubt};
    };
    return {std::nullopt, {{at(low), at(high)}}};
  }

  static Evidence search(double low, double high, const Values& seen, Index width = 0) {
    return {SearchEvidence{{low, high}, seen, width}, std::nullopt};
  }

  detail::Outcome<double> verify(const Selection& selection, const detail::Triplets<double>& found,
                                 const Evidence& evidence) {
    return detail::Verifier<double>(form, selection, accuracy, {}, prepared.context)
        .verify(found, evidence);
  }

  Level level(const Selection& selection, const Values& found, const Evidence& evidence) {
    return verify(selection, triplets(found), evidence).verdict.level();
  }

  /// As the last iterate of a search for the largest values.
  Level level_at_the_top(const Values& found, const std::optional<SearchEvidence>& seen = {}) {
    const Index count = found.size();
    detail::AccuracyTest<double> test(pair, accuracy, {}, prepared.context);
    return detail::Verifier<double>(form, Selection::of_largest(count), accuracy, {},
                                    prepared.context)
        .verify(test.of_iterate(triplets(found), count, false), seen)
        .verdict.level();
  }

  Prepared prepared{
      scaled(diagonal(spaced(1, order, order)), 0.5), scaled(gallery::identity(order), 0.5), {}};
  const detail::PreparedPair<double>& pair = prepared.preparation.pair();
  detail::GramForm<double> form{pair, 1e-14, prepared.context};
  detail::Accuracy accuracy = pair.accuracy(1e-10);
  const Selection interval{Interval{10.5, 13.5}};
  const Selection target{std::nullopt, 20.2, 3};
};

TEST_F(Verifying, AcceptsRightAnswersAndPutsThemInOrder) {
  const auto outcome = verify(interval, triplets({11, 14, 13, 12}), counts(10.4, 14.5));
  EXPECT_EQ(outcome.verdict.level(), Level::Certified);
  EXPECT_EQ(outcome.triplets.sigma, (Values{13, 12, 11}));
  EXPECT_EQ(level(target, {19, 20, 21}, counts(18.5, 21.5)), Level::Certified);
  EXPECT_EQ(level(target, {19, 20, 21}, search(19, 21.4, {19, 20, 21})), Level::NoneMissed);
  EXPECT_EQ(level(Selection{Interval{10.2, 10.8}}, {}, counts(10.1, 10.9)), Level::Certified);
  EXPECT_EQ(level_at_the_top({100, 99, 98}), Level::NoneMissed);
}

TEST_F(Verifying, RefusesAnAnswerWithAValueLeftOut) {
  EXPECT_EQ(level(interval, {13, 11}, counts(10.4, 13.6)), Level::Incomplete);
  EXPECT_EQ(level(interval, {}, counts(10.4, 13.6)), Level::Incomplete);
  EXPECT_EQ(level(interval, {13, 11}, search(10.4, 13.6, {11, 12, 13})), Level::Incomplete);
  EXPECT_EQ(level(target, {20, 21}, counts(19.5, 21.5)), Level::Inaccurate);
  EXPECT_EQ(level_at_the_top({100, 98, 97}), Level::Incomplete);
  EXPECT_EQ(level_at_the_top({99, 98, 97}, {{{97, HUGE_VAL}, {100, 99, 98, 97}}}),
            Level::Incomplete);
}

TEST_F(Verifying, RefusesADoubledValue) {
  EXPECT_EQ(level(interval, {13, 13, 11}, counts(10.4, 13.6)), Level::Inaccurate);
  EXPECT_EQ(level_at_the_top({100, 100, 99}), Level::Inaccurate);
  // The double is not returned, but would make up the count.
  EXPECT_EQ(level(interval, {14, 14, 13, 11}, counts(10.4, 14.5)), Level::Incomplete);
}

TEST_F(Verifying, RefusesAPerturbedValueOrVector) {
  EXPECT_EQ(level(interval, {13, 12 + 1e-6, 11}, counts(10.4, 13.6)), Level::Inaccurate);
  EXPECT_EQ(level_at_the_top({100, 99 + 1e-6, 98}), Level::Inaccurate);
  for (const bool is_left : {true, false}) {
    const auto found = triplets({13, 12, 11});
    (is_left ? found.u : found.w).from(2).add(prepared.random(1), 1e-7);
    EXPECT_EQ(verify(interval, found, counts(10.4, 13.6)).verdict.level(), Level::Inaccurate);
  }
}

TEST_F(Verifying, RefusesAValueFromOutsideTheRange) {
  EXPECT_EQ(level(interval, {40, 13, 11}, counts(10.4, 13.6)), Level::Incomplete);
  EXPECT_EQ(level(target, {20, 21, 22}, counts(19.5, 22.5)), Level::Incomplete);
  EXPECT_EQ(level(target, {20, 21, 22}, search(19.5, 22.5, {20, 21, 22})), Level::Incomplete);
}

TEST_F(Verifying, RefusesEvidenceThatDoesNotCoverTheRequest) {
  EXPECT_EQ(level(interval, {13, 12, 11}, {}), Level::Incomplete);
  EXPECT_EQ(level(interval, {13, 12, 11}, counts(10.6, 13.6)), Level::Incomplete);
  EXPECT_EQ(level(interval, {13, 12, 11}, counts(10.4, 13.501, 5e-4)), Level::Incomplete);
  EXPECT_EQ(level(Selection{Interval{12, 12}}, {}, counts(12.5, 12.5)), Level::Incomplete);
}

TEST_F(Verifying, ACountThatIsNotSharpCertifiesNothing) {
  auto evidence = counts(10.2, 13.8, 0.01);
  EXPECT_EQ(level(interval, {13, 12, 11}, evidence), Level::Incomplete);
  evidence.search = search(10, 14, {11, 12, 13}).search;
  const auto verdict = verify(interval, triplets({13, 12, 11}), evidence).verdict;
  EXPECT_EQ(verdict.level(), Level::NoneMissed);
  EXPECT_NE(verdict.no_proof(), nullptr);
}

TEST_F(Verifying, AValueWithinItsErrorOfAnEndIsInside) {
  accuracy.tolerance = 1e-4;
  const auto outcome =
      verify(Selection{Interval{11, 13}}, triplets({13.001, 12, 10.999}), counts(10.5, 13.5));
  EXPECT_EQ(outcome.verdict.level(), Level::Certified);
  EXPECT_EQ(outcome.triplets.size(), 3);
}

TEST_F(Verifying, OnlyTheOptionsCanWaiveTheSearch) {
  auto evidence = search(10, 14, {11, 12, 13});
  evidence.search.value().is_assumed = true;
  EXPECT_EQ(level(interval, {13, 12, 11}, evidence), Level::Incomplete);
}

TEST(Copies, AreValuesThatAgreeWithinTheirErrors) {
  EXPECT_TRUE(detail::has_copies({3, 2, 2 - 1e-7, 1}, Values(4, 1e-7), 2));
  EXPECT_FALSE(detail::has_copies({3, 2, 2 - 1e-7, 1}, Values(4, 1e-7), 3));
  EXPECT_FALSE(detail::has_copies({3, 2, 2 - 1e-7, 1}, Values(4, 1e-9), 2));
}

}  // namespace
}  // namespace gsvds::test
