package dev.banzhaf.audit;

import static dev.banzhaf.answer.Events.add;
import static dev.banzhaf.answer.Events.part;
import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.Events;
import dev.banzhaf.answer.Input;
import dev.banzhaf.answer.RandomInputs;
import dev.banzhaf.audit.Report.Count;
import dev.banzhaf.engine.Goal;
import dev.banzhaf.wire.Format;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AuditTest {
  private final Recording log = new Recording();

  private Recording threeEvents() {
    return log.send("a", add("x y")).send("a", add("x z")).send("a", add("u"));
  }

  private static String only(Report report) {
    assertThat(report.passed()).isFalse();
    assertThat(report.findings()).hasSize(1);
    return report.findings().get(0).describe();
  }

  private void liveAtRandom(Random random, int records) {
    List<RandomInputs> sources =
        IntStream.range(0, 30).mapToObj(i -> new RandomInputs(random, 3 + i % 8)).toList();
    for (int i = 0; i < records; i++) {
      if (i % 100 == 0) {
        log.settings =
            Events.settings(
                Goal.values()[random.nextInt(4)],
                100L << random.nextInt(12),
                1 + random.nextInt(20));
      }
      int answer = random.nextInt(sources.size());
      log.send("q/" + answer, sources.get(answer).next());
      log.refine("q/" + random.nextInt(sources.size()), random.nextInt(6));
    }
  }

  @Test
  void randomLivesUnderChangingSettingsAndFormatsPassCompactedOrNot() {
    Random random = new Random(1);
    liveAtRandom(random, 1_000);
    log.format = Format.AVRO;
    liveAtRandom(random, 1_000);

    Report report = log.audit();
    assertThat(report.findings()).isEmpty();
    assertThat(report.get(Count.IDENTICAL_UPDATES)).isEqualTo(log.published.size());
    assertThat(report.get(Count.TOP_K_RECORDS)).isEqualTo(log.topK.size());

    List<Recording.Line> all = List.copyOf(log.topK);
    log.topK.clear();
    for (int i = 0; i < all.size(); i++) {
      String key = all.get(i).key();
      if (i > all.size() - 50 || all.stream().skip(i + 1).noneMatch(l -> l.key().equals(key))) {
        log.topK.add(all.get(i));
      }
    }
    assertThat(log.audit().findings()).isEmpty();
  }

  @Test
  void anyOneForgedDigitIsFound() {
    // An answer for each digit, so that one audit tries them all.
    int forged = 0;
    for (int at = 20; ; at++) {
      String id = "a" + (1000 + at);
      log.send(id, add("x y")).send(id, add("x z")).send(id, add("u"));
      int middle = log.updates.size() - 2;
      byte[] value = log.updates.get(middle).value();
      if (at >= value.length) {
        break;
      }
      if (Character.isDigit(value[at])) {
        value[at] = (byte) (value[at] == '9' ? '8' : value[at] + 1);
        forged++;
      }
    }

    assertThat(forged).isGreaterThan(50);
    assertThat(log.audit().get(Count.DIFFERENCES)).isEqualTo(forged);
  }

  @Test
  void aDifferenceNamesTheAnswerSequenceOffsetFieldAndRecord() {
    threeEvents().edit(log.updates, 1, "\"lower\":\"2.5E-1\"", "\"lower\":\"2.4E-1\"");

    assertThat(only(log.audit()))
        .isEqualTo(
            "DIFFERENT answer a, sequence 2, offset 1, field facts[1].lower: published \"2.4E-1\", derived \"2.5E-1\" (attribution-updates, partition 0, record at offset 1)");
  }

  @Test
  void otherBytesForTheSameFieldsAreADifference() {
    threeEvents().edit(log.updates, 0, ",", ", ");

    assertThat(only(log.audit())).contains("every field agrees");
  }

  @ParameterizedTest
  @CsvSource({"0", "1", "2"})
  void aMissingUpdateIsFound(int offset) {
    threeEvents().updates.remove(offset);

    assertThat(only(log.audit()))
        .startsWith("MISSING answer a, sequence " + (offset + 1) + ", offset " + offset);
  }

  @Test
  void aMissingRefinementIsFoundInTheMiddleAndAtTheEnd() {
    log.settings = Events.settings(Goal.EXACT, 100, 4);
    log.send("a", Events.tangle(1, 30, 90)).refine("a", 9);
    Recording.Line last = log.updates.remove(3);
    assertThat(only(log.audit()))
        .contains("sequence 4", "no published update calls for this top-k record");

    log.updates.set(2, last);
    assertThat(only(log.audit())).startsWith("MISSING answer a, sequence 3, offset 0");
  }

  @ParameterizedTest
  @CsvSource({"0", "2"})
  void aRepeatedUpdateIsFound(int offset) {
    threeEvents().updates.add(log.updates.get(offset));

    assertThat(only(log.audit())).startsWith("REPEATED").endsWith("record at offset 3)");
  }

  @Test
  void updatesThatNoRoundWroteAreFound() {
    Recording.Line next = threeEvents().updates.get(2).edit("\"sequence\":3", "\"sequence\":4");
    log.updates.add(next);
    assertThat(only(log.audit())).startsWith("FORGED").contains("the answer was done");

    log.updates.set(3, next.edit("\"offset\":2", "\"offset\":3"));
    assertThat(only(log.audit())).startsWith("FORGED").contains("no event is left");
    log.send("a", part(2, false, add("v")));
    assertThat(only(log.audit())).startsWith("FORGED").contains("one to reject: part: expected 1");

    log.updates.set(3, new Recording.Line("ghost", next.value()));
    assertThat(only(log.audit())).startsWith("FORGED");
    log.updates.set(3, new Recording.Line("a", null));
    assertThat(only(log.audit())).contains("not a readable update");
    log.updates.set(3, new Recording.Line("", next.value()));
    assertThat(only(log.audit())).contains("an empty key");
  }

  @Test
  void everyPageOfALongListMustBeThere() {
    log.settings = Events.settings(Goal.RANK, 100_000_000, 100);
    log.send(
            "a",
            Event.of(
                Event.Op.ADD,
                List.of(IntStream.range(0, 300).mapToObj(i -> "-".repeat(4000) + i).toList())))
        .refine("a", 99);
    List<Recording.Line> pages = new ArrayList<>(log.updates);
    assertThat(log.audit().findings()).isEmpty();

    for (int page = 1; page <= 3; page++) {
      log.updates.clear();
      log.updates.addAll(pages);
      log.updates.remove(pages.size() - 4 + page);
      assertThat(only(log.audit())).startsWith("MISSING").contains("page " + page + " is not");
    }
    log.firm = pages.size() - 3;
    assertThat(log.audit().findings()).as("a list that was still being written").isEmpty();
  }

  @Test
  void aTopKRecordThatDisagreesIsFound() {
    Recording.Line last = threeEvents().topK.get(2);
    log.edit(log.topK, 2, "\"rank\":1", "\"rank\":2");
    assertThat(only(log.audit())).contains("field facts[0].rank", "(attribution-topk");

    log.topK.remove(2);
    assertThat(only(log.audit())).contains("sequence 3", "its top-k record is not there");
    log.topK.addAll(List.of(last, log.topK.get(0)));
    assertThat(only(log.audit())).startsWith("FORGED answer a, sequence 1");
    log.topK.set(3, new Recording.Line("a", null));
    assertThat(only(log.audit())).contains("no published update calls for this tombstone");

    log.topK.remove(3);
    log.send("a", new Input.Tombstone()).topK.remove(3);
    assertThat(only(log.audit())).contains("deleted, yet its top-k record stands");
    log.topK.clear();
    assertThat(log.audit().findings()).as("compacted away").isEmpty();
  }

  @Test
  void anEventWithNoUpdateIsJudgedByHowFarTheProcessorIs() {
    threeEvents().append("a", Input.of(add("v")));
    log.processed = 3L;
    assertThat(log.audit().passed()).isTrue();
    assertThat(log.audit().get(Count.PENDING_ANSWERS)).isEqualTo(1);
    log.processed = 4L;
    assertThat(only(log.audit())).startsWith("MISSING answer a, sequence 4, offset 3");
    log.processed = null;
    assertThat(only(log.audit())).startsWith("UNCHECKED");
  }

  @Test
  void aScopeLeavesOutOtherAnswersAndOffsets() {
    threeEvents().send("b", add("x")).edit(log.updates, 1, "\"rank\":1", "\"rank\":2");

    assertThat(log.audit(new AuditScope(Set.of("b"), 0, 9)).passed()).isTrue();
    assertThat(log.audit(new AuditScope(Set.of(), 0, 0)).passed()).isTrue();
    Report tail = log.audit(new AuditScope(Set.of(), 2, 9));
    assertThat(tail.passed()).isTrue();
    assertThat(tail.get(Count.IDENTICAL_UPDATES)).isEqualTo(2);
    assertThat(log.audit(new AuditScope(Set.of("a"), 1, 1)).passed()).isFalse();
    assertThat(only(log.audit(new AuditScope(Set.of("c"), 0, 9)))).contains("no event or update");
  }

  @ParameterizedTest(name = "events from {0}, updates from {1}")
  @CsvSource({"1, 0", "0, 1", "2, 1", "4, 4"})
  void whatRetentionHasRemovedIsNeverPassedAndWhatCameLaterStillIs(int events, int updates) {
    threeEvents().send("a", new Input.Tombstone());
    log.send("a", part(1, true, add("v"))).send("a", part(2, false, add("w"))).send("b", add("x"));
    log.eventsStart = events;
    log.updatesStart = updates;

    assertThat(log.audit().findings())
        .isNotEmpty()
        .allMatch(f -> f.kind() == Finding.Kind.UNCHECKED && f.detail().contains("retention"));
    Report later = log.audit(new AuditScope(Set.of(), 4, 9));
    assertThat(later.findings()).isEmpty();
    assertThat(later.get(Count.IDENTICAL_UPDATES)).isEqualTo(2);
  }

  @Test
  void anEventWhoseFirstPartIsGoneIsUncheckedAndNotForged() {
    log.send("a", part(1, true, add("v"))).send("a", part(2, false, add("w"))).eventsStart = 1;

    assertThat(only(log.audit())).startsWith("UNCHECKED");
  }

  @Test
  void anotherEngineVersionIsCheckedForSoundnessAndThisOneAgainAfterIt() {
    Random random = new Random(2);
    liveAtRandom(random, 600);
    int old = log.published.size();
    log.upgrade();
    liveAtRandom(random, 600);

    Report report = log.audit();
    assertThat(log.published).anyMatch(update -> update.restarted());
    assertThat(report.findings()).isEmpty();
    assertThat(report.get(Count.SOUND_UPDATES)).isEqualTo(old);
    assertThat(report.get(Count.IDENTICAL_UPDATES)).isEqualTo(log.published.size() - old);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          7.5E-1","upper":"7.5E-1 | 7.6E-1","upper":"7.6E-1 | UNSOUND   | the true power
          "lower":"7.5E-1"        | "lower":"7E-1"          | UNSOUND   | not 15 digits tight
          "shareLower":[^,]*      | "shareLower":0.61       | UNSOUND   | the true share
          "value":"3"             | "value":"4"             | UNSOUND   | not the true value
          "fact":"z"              | "fact":"y"              | UNSOUND   | listed twice
          "rank":2                | "rank":1                | UNSOUND   | facts[1].rank
          "factCount":3           | "factCount":4           | UNSOUND   | factCount
          ,.?"fact":"z".*         | ]}                      | UNSOUND   | a settled list has 3
          "clauseCount":2         | "clauseCount":3         | DIFFERENT | clauseCount
          """)
  void aFalseClaimOfAnotherVersionIsFound(String regex, String with, String kind, String words) {
    log.settings = Events.settings(Goal.EXACT, 10_000_000, 10);
    threeEvents().upgrade();
    log.edit(log.updates, 1, regex, with);

    assertThat(only(log.audit())).startsWith(kind + " answer a, sequence 2").contains(words);
  }

  @Test
  void aWrongOrderOfAnotherVersionIsFound() {
    log.send("a", add("x | y z")).upgrade();
    log.edit(
        log.updates,
        0,
        "\\[(\\{\"fact\":\"x\",)\"rank\":1(.*?\\}),(\\{\"fact\":\"y\",)\"rank\":2(.*?\\})(.*)\"rank\":2",
        "[$3\"rank\":1$4,$1\"rank\":2$2$5\"rank\":3");

    assertThat(only(log.audit())).contains("field certain: the order is wrong");
  }

  @Test
  void anotherVersionsUpdateIsNotPassedWithoutTheTrueValues() {
    log.settings = Events.settings(Goal.TOP, 1_000, 1);
    log.send("a", Events.tangle(1, 200, 600)).upgrade();
    log.solvingRounds = 1;

    assertThat(only(log.audit())).startsWith("UNCHECKED").contains("engine version 99");
  }

  @Test
  void aRestartMustBeAdmittedAndCannotBeInvented() {
    threeEvents().edit(log.updates, 1, "\"restarted\":false", "\"restarted\":true");
    assertThat(only(log.audit())).contains("field restarted");

    log.edit(log.updates, 1, "\"restarted\":true", "\"restarted\":false");
    log.upgrade();
    log.send("a", add("v")).edit(log.updates, 3, "\"restarted\":true", "\"restarted\":false");
    assertThat(only(log.audit())).contains("sequence 4", "field restarted");
  }
}
