package dev.banzhaf.wire;

import dev.banzhaf.answer.Settings;
import dev.banzhaf.answer.Update;
import dev.banzhaf.engine.Effort;
import dev.banzhaf.engine.Goal;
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
      case "facts" -> facts = in.list("a list of facts", item -> new EntryReader().read());
      default -> in.skip();
    }
  }

  private void policyMember(String name) throws UnreadableException {
    switch (name) {
      case "goal" -> goal = in.symbol(Goal.values());
      case "k" -> k = in.integer();
      case "epsilon" -> epsilon = in.number();
      default -> in.skip();
    }
  }

  private Update update() throws UnreadableException {
    return new Update(
        given(answer, "answer"),
        given(sequence, "sequence"),
        given(partition, "partition"),
        given(offset, "offset"),
        given(status, "status"),
        limit,
        given(certain, "certain"),
        settings(),
        given(engine, "engine"),
        given(restarted, "restarted"),
        given(factCount, "factCount"),
        given(clauseCount, "clauseCount"),
        given(steps, "steps"),
        given(page, "page"),
        given(pages, "pages"),
        given(facts, "facts"),
        null);
  }

  private Settings settings() throws UnreadableException {
    try {
      return new Settings(
          new Policy(
              given(goal, "policy.goal"), given(k, "policy.k"), given(epsilon, "policy.epsilon")),
          new Effort(
              given(budget, "budget"),
              given(maxTreeBytes, "maxTreeBytes"),
              given(maxExactFacts, "maxExactFacts")),
          given(maxRounds, "maxRounds"));
    } catch (IllegalArgumentException e) {
      throw in.refusal(String.valueOf(e.getMessage()));
    }
  }

  private <T> T given(@Nullable T value, String name) throws UnreadableException {
    if (value == null) {
      throw in.mismatch("the field " + name, "none");
    }
    return value;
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
          given(fact, "fact"),
          given(rank, "rank"),
          given(lower, "lower"),
          given(upper, "upper"),
          given(shareLower, "shareLower"),
          given(shareUpper, "shareUpper"),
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
