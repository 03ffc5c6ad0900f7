package dev.banzhaf.wire;

import dev.banzhaf.answer.Settings;
import dev.banzhaf.answer.Update;
import dev.banzhaf.engine.Aggregate;
import dev.banzhaf.engine.Effort;
import dev.banzhaf.engine.Goal;
import dev.banzhaf.engine.Measure;
import dev.banzhaf.engine.Policy;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Gathers the members of one update, from any format. It skips those a later release may add. */
final class UpdateReader {
  private final Cursor in;
  private @Nullable String answer;
  private @Nullable Long sequence;
  private @Nullable Integer partition;
  private @Nullable Long offset;
  private Update.@Nullable Status status;
  private @Nullable String limit;
  private @Nullable Boolean certain;
  private @Nullable Goal goal;
  private @Nullable Integer k;
  private @Nullable Double epsilon;
  private Measure measure = Measure.BANZHAF;
  private @Nullable Double chance;
  private @Nullable Long budget;
  private @Nullable Integer maxRounds;
  private @Nullable Long maxTreeBytes;
  private @Nullable Integer maxExactFacts;
  private @Nullable Integer engine;
  private @Nullable Boolean restarted;
  private @Nullable Integer factCount;
  private @Nullable Integer clauseCount;
  private @Nullable Long steps;
  private @Nullable Integer page;
  private @Nullable Integer pages;
  private Aggregate aggregate = Aggregate.ANY;
  private @Nullable Integer termCount;
  private @Nullable String result;
  private int chanceCount;
  private @Nullable List<Update.Entry> facts;

  private UpdateReader(Cursor in) {
    this.in = in;
  }

  static Update read(Cursor in) throws UnreadableException {
    UpdateReader reader = new UpdateReader(in);
    in.object(reader::member);
    return reader.update();
  }

  private void member(String name) throws UnreadableException {
    switch (name) {
      case "answer" -> answer = in.text("text");
      case "sequence" -> sequence = in.wholeNumber();
      case "partition" -> partition = in.integer();
      case "offset" -> offset = in.wholeNumber();
      case "status" -> status = in.symbol(Update.Status.values());
      case "limit" -> limit = in.isNull() ? null : in.text("text or null");
      case "certain" -> certain = in.bool();
      case "policy" -> in.object(this::policyMember);
      case "budget" -> budget = in.wholeNumber();
      case "maxRounds" -> maxRounds = in.integer();
      case "maxTreeBytes" -> maxTreeBytes = in.wholeNumber();
      case "maxExactFacts" -> maxExactFacts = in.integer();
      case "engine" -> engine = in.integer();
      case "restarted" -> restarted = in.bool();
      case "factCount" -> factCount = in.integer();
      case "clauseCount" -> clauseCount = in.integer();
      case "steps" -> steps = in.wholeNumber();
      case "page" -> page = in.integer();
      case "pages" -> pages = in.integer();
      case "aggregate" -> aggregate = in.isNull() ? aggregate : in.symbol(Aggregate.values());
      case "termCount" -> termCount = in.isNull() ? null : in.integer();
      case "result" -> result = in.isNull() ? null : in.text("a decimal as text");
      case "chanceCount" -> chanceCount = in.integer();
      case "facts" -> facts = in.list("a list of facts", item -> new EntryReader().read());
      default -> in.skip();
    }
  }

  private void policyMember(String name) throws UnreadableException {
    switch (name) {
      case "goal" -> goal = in.symbol(Goal.values());
      case "k" -> k = in.integer();
      case "epsilon" -> epsilon = in.number();
      case "measure" -> measure = in.symbol(Measure.values());
      case "chance" -> chance = in.number();
      default -> in.skip();
    }
  }

  private Update update() throws UnreadableException {
    return new Update(
        in.given(answer, "answer"),
        in.given(sequence, "sequence"),
        in.given(partition, "partition"),
        in.given(offset, "offset"),
        in.given(status, "status"),
        limit,
        in.given(certain, "certain"),
        settings(),
        in.given(engine, "engine"),
        in.given(restarted, "restarted"),
        in.given(factCount, "factCount"),
        in.given(clauseCount, "clauseCount"),
        in.given(steps, "steps"),
        in.given(page, "page"),
        in.given(pages, "pages"),
        in.given(facts, "facts"),
        aggregated(),
        chanceCount);
  }

  private Settings settings() throws UnreadableException {
    try {
      return new Settings(
              new Policy(
                  in.given(goal, "policy.goal"),
                  in.given(k, "policy.k"),
                  in.given(epsilon, "policy.epsilon")),
              new Effort(
                  in.given(budget, "budget"),
                  in.given(maxTreeBytes, "maxTreeBytes"),
                  in.given(maxExactFacts, "maxExactFacts")),
              in.given(maxRounds, "maxRounds"),
              measure,
              chance)
          .recorded();
    } catch (IllegalArgumentException e) {
      throw in.refusal(String.valueOf(e.getMessage()));
    }
  }

  private Update.@Nullable Aggregated aggregated() throws UnreadableException {
    return aggregate == Aggregate.ANY
        ? null
        : new Update.Aggregated(
            aggregate, in.given(termCount, "termCount"), in.given(result, "result"));
  }

  private final class EntryReader {
    private @Nullable String fact;
    private @Nullable Integer rank;
    private @Nullable String lower;
    private @Nullable String upper;
    private @Nullable Double shareLower;
    private @Nullable Double shareUpper;
    private @Nullable String value;

    Update.Entry read() throws UnreadableException {
      in.object(this::entryMember);
      return new Update.Entry(
          in.given(fact, "fact"),
          in.given(rank, "rank"),
          in.given(lower, "lower"),
          in.given(upper, "upper"),
          in.given(shareLower, "shareLower"),
          in.given(shareUpper, "shareUpper"),
          value);
    }

    private void entryMember(String name) throws UnreadableException {
      switch (name) {
        case "fact" -> fact = in.text("text");
        case "rank" -> rank = in.integer();
        case "lower" -> lower = in.text("a decimal as text");
        case "upper" -> upper = in.text("a decimal as text");
        case "shareLower" -> shareLower = in.number();
        case "shareUpper" -> shareUpper = in.number();
        case "value" -> value = in.isNull() ? null : in.text("an integer as text, or null");
        default -> in.skip();
      }
    }
  }
}
