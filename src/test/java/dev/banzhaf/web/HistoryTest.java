package dev.banzhaf.web;

import static dev.banzhaf.answer.Update.Status.DELETED;
import static dev.banzhaf.answer.Update.Status.REFINING;
import static dev.banzhaf.answer.Update.Status.SETTLED;
import static dev.banzhaf.web.Outputs.fact;
import static dev.banzhaf.web.Outputs.update;
import static dev.banzhaf.web.Site.soon;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.banzhaf.answer.Paging;
import dev.banzhaf.answer.Update;
import dev.banzhaf.wire.UpdateJson;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Utils;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class HistoryTest {
  @AutoClose private Site site;
  @AutoClose private Outputs outputs;

  @BeforeEach
  void start() throws Exception {
    site = new Site();
    outputs = new Outputs(site);
  }

  @Test
  void aChartIsTheSameWhenItsRoundsAreRemembered() throws Exception {
    outputs
        .add(Outputs.settled("a", Outputs.fact("𝟙 😀", 1, 0.5, 1), Outputs.fact("b", 2, 0, 0.5)))
        .commit();

    JsonNode chart = chartUpTo(1);

    assertThat(chart.get("facts")).extracting(JsonNode::asText).containsExactly("𝟙 😀", "b");
    assertThat(chartUpTo(1)).isEqualTo(chart);
  }

  @Test
  void aLongLifeIsThinnedWithItsEventsOnTheirVeryRounds() throws Exception {
    List<Long> events = List.of(1L, 777L, 3001L, 4999L);
    for (long sequence = 1; sequence <= 5000; sequence++) {
      long round = sequence;
      outputs.add(round("a", round, events.stream().filter(first -> first <= round).count()));
      outputs.add(round("other" + round % 7, round / 7 + 1, 0));
    }
    outputs.commit();

    JsonNode chart = chartUpTo(5000);
    List<Long> marked = new ArrayList<>();
    for (JsonNode round : chart.get("rounds")) {
      long sequence = round.get("sequence").asLong();
      assertThat(round.at("/bounds/0/shareUpper").asDouble()).isEqualTo(1.0 / sequence);
      if (round.get("event").asBoolean()) {
        marked.add(sequence);
      }
    }
    assertThat(marked).isEqualTo(events);
    assertThat(sequences(chart)).isSorted().hasSizeBetween(32, RoundIndex.MAX_SAMPLE);
    assertThat(site.get("api/answer?id=a&sequence=1235").body())
        .isEqualTo(UpdateJson.text(round("a", 1235, 2)));
    assertThat(site.get("api/answer?id=a&sequence=5001").statusCode()).isEqualTo(404);
  }

  @Test
  void anEventInEveryRoundKeepsTheChartSmall() throws Exception {
    LongStream.rangeClosed(1, 1020).forEach(round -> outputs.add(round("a", round, round)));
    outputs.commit();

    JsonNode chart = chartUpTo(1020);
    assertThat(sequences(chart)).hasSizeLessThanOrEqualTo(RoundIndex.MAX_SAMPLE);
    assertThat(chart.findValuesAsText("event")).containsOnly("true");
  }

  @Test
  void aDeletedAnswerKeepsItsRoundsUntilItBeginsAgain() throws Exception {
    outputs.add(round("a", 1, 0)).add(round("a", 2, 0)).commit();
    outputs.add(round("a", 3, 0)).abort();
    outputs.add(update("a", 3, 1, DELETED, List.of())).commit();
    JsonNode chart = chartUpTo(3);
    assertThat(chart.findValuesAsText("status")).containsExactly("REFINING", "REFINING", "DELETED");
    assertThat(chart.get("facts").toString()).isEqualTo("[\"x\"]");

    outputs.add(round("a", 1, 2)).commit();
    assertThat(chartUpTo(1).findValuesAsText("offset")).containsExactly("2");
  }

  @Test
  void aRoundInPagesIsDownloadedWhole() throws Exception {
    List<Update.Entry> facts =
        IntStream.range(0, 7000).mapToObj(i -> fact("f" + i, i + 1, 0, 1)).toList();
    Update update = update("a", 1, 0, SETTLED, facts);
    outputs.add(update).commit();
    chartUpTo(1);

    assertThat(site.get("api/answer?id=a&sequence=1&page=2").body())
        .isEqualTo(UpdateJson.text(Paging.pages(update).get(1)));
    assertThat(site.json("api/download?id=a&sequence=1").findValuesAsText("fact"))
        .isEqualTo(facts.stream().map(Update.Entry::fact).toList());
  }

  @Test
  void roundsThatRetentionRemovedAreLeftOut() throws Exception {
    LongStream.rangeClosed(1, 5).forEach(round -> outputs.add(round("a", round, 0)));
    outputs.commit();
    chartUpTo(5);
    int partition = Utils.toPositive(Utils.murmur2(new byte[] {'a'})) % 2;
    TopicPartition updates = new TopicPartition(site.topics.updates(), partition);
    outputs.admin.deleteRecords(Map.of(updates, RecordsToDelete.beforeOffset(3))).all().get();

    assertThat(sequences(chartUpTo(5))).containsExactly(4L, 5L);
    assertThat(site.get("api/answer?id=a&sequence=3").body()).contains("no round 3 on record");
  }

  private static Update round(String answer, long sequence, long offset) {
    return update(answer, sequence, offset, REFINING, List.of(fact("x", 1, 0, 1.0 / sequence)));
  }

  private JsonNode chartUpTo(long last) {
    return soon()
        .until(
            () -> Bodies.JSON.readTree(site.get("api/history?id=a").body()),
            chart -> sequences(chart).stream().reduce(0L, Math::max) == last);
  }

  private static List<Long> sequences(JsonNode chart) {
    return chart.findValues("sequence").stream().map(JsonNode::asLong).toList();
  }
}
