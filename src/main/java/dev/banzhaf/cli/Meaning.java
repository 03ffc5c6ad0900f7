package dev.banzhaf.cli;

import dev.banzhaf.answer.Update;
import dev.banzhaf.engine.Measure;

/** What the powers of a table mean, in one sentence. */
enum Meaning {
  BANZHAF(
      """
      Banzhaf power is the chance that a fact decides the answer, each other fact being there
      with chance 1/2."""),
  BANZHAF_WITH_CHANCES(
      """
      Banzhaf power with chances is the chance that a fact decides the answer, each other fact
      being there with its chance."""),
  SHAPLEY(
      """
      Power is the Shapley value: the chance that a fact is the one that makes the answer appear,
      as the facts arrive in random order; the powers add up to 1, unless it always holds."""),
  EXPECTED_SHAPLEY(
      """
      Power is the expected Shapley value: the chance that a fact is there, and is the one that
      makes the answer appear as those that are there arrive in random order."""),
  AGGREGATE_BANZHAF(
      """
      Banzhaf power is the expected change in the result when a fact is added, each other fact being
      there with chance 1/2 and no rows giving 0; the powers need not add up to the result."""),
  AGGREGATE_BANZHAF_WITH_CHANCES(
      """
      Banzhaf power with chances is the expected change in the result when a fact is added, each
      other fact being there with its chance; the powers need not add up to the result."""),
  AGGREGATE_SHAPLEY(
      """
      Power is the Shapley value, a fact's part of the result: the powers of all facts add up to
      the result, less what the exogenous facts give alone."""),
  AGGREGATE_EXPECTED_SHAPLEY(
      """
      Power is the expected Shapley value, a fact's part of the result on average: the powers of
      all facts add up to the expected result, less what the exogenous facts give alone.""");

  private final String sentence;

  Meaning(String sentence) {
    this.sentence = sentence;
  }

  static Meaning of(Update update) {
    boolean any = update.aggregated() == null;
    boolean shapley = update.settings().measure() == Measure.SHAPLEY;
    if (hasChances(update)) {
      if (shapley) {
        return any ? EXPECTED_SHAPLEY : AGGREGATE_EXPECTED_SHAPLEY;
      }
      return any ? BANZHAF_WITH_CHANCES : AGGREGATE_BANZHAF_WITH_CHANCES;
    }
    if (shapley) {
      return any ? SHAPLEY : AGGREGATE_SHAPLEY;
    }
    return any ? BANZHAF : AGGREGATE_BANZHAF;
  }

  /** Whether some fact may have a chance other than the measure's default. */
  static boolean hasChances(Update update) {
    return update.chanceCount() > 0
        || update.settings().measurement().chance() != update.settings().measure().defaultChance();
  }

  /** As lines under a table. */
  String sentence() {
    return sentence.indent(2);
  }
}
