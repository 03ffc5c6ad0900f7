package dev.banzhaf.answer;

import dev.banzhaf.engine.Aggregate;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What one round says of one answer, or one page of that.
 *
 * @param limit with {@code LIMIT}, the cap that stopped it: {@code max-rounds}, {@code
 *     max-tree-bytes} or, outside Kafka, {@code timeout}
 * @param settings what the round ran under; its policy is the one in force for this answer
 * @param engine the version of the engine that ran it
 * @param restarted whether this round began the tree again, as another engine version had stored it
 * @param aggregated null for an answer that is no aggregate, and for a deleted one
 * @param chanceCount how many of the counted facts have a chance other than that of the settings
 */
public record Update(
    String answer,
    long sequence,
    int partition,
    long offset,
    Status status,
    @Nullable String limit,
    boolean certain,
    Settings settings,
    int engine,
    boolean restarted,
    int factCount,
    int clauseCount,
    long steps,
    int page,
    int pages,
    List<Entry> facts,
    @Nullable Aggregated aggregated,
    int chanceCount) {

  /** Whether it needs no field that the first release lacks. */
  public boolean isPlain() {
    return aggregated == null && hasPlainMeasure();
  }

  /** Whether its powers are Banzhaf's, with no chance but 1/2. */
  public boolean hasPlainMeasure() {
    return settings.isPlain() && chanceCount == 0;
  }

  /** This update as the last of an answer that a cap has stopped. */
  public Update stoppedBy(String cap) {
    return copy(Status.LIMIT, cap, facts, page, pages);
  }

  /** This update as one record, which holds this list. */
  public Update withFacts(List<Entry> list, int page, int pages) {
    return copy(status, limit, list, page, pages);
  }

  private Update copy(
      Status status, @Nullable String limit, List<Entry> facts, int page, int pages) {
    return new Update(
        answer,
        sequence,
        partition,
        offset,
        status,
        limit,
        certain,
        settings,
        engine,
        restarted,
        factCount,
        clauseCount,
        steps,
        page,
        pages,
        facts,
        aggregated,
        chanceCount);
  }

  /**
   * What only the update of a sum, a minimum or a maximum says.
   *
   * @param result the aggregate with every fact present, as an exact decimal with no exponent
   */
  public record Aggregated(Aggregate aggregate, int termCount, String result) {}

  /** Where an answer stands. */
  public enum Status {
    REFINING,
    SETTLED,
    LIMIT,
    DELETED
  }

  /** One listed fact, with its numbers as they are published. */
  public record Entry(
      String fact,
      int rank,
      String lower,
      String upper,
      double shareLower,
      double shareUpper,
      @Nullable String value) {}
}
