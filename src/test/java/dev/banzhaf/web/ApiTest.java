package dev.banzhaf.web;

import static dev.banzhaf.answer.Update.Status.DELETED;
import static dev.banzhaf.answer.Update.Status.LIMIT;
import static dev.banzhaf.answer.Update.Status.REFINING;
import static dev.banzhaf.web.Outputs.fact;
import static dev.banzhaf.web.Outputs.part;
import static dev.banzhaf.web.Outputs.settled;
import static dev.banzhaf.web.Outputs.sum;
import static dev.banzhaf.web.Outputs.update;
import static dev.banzhaf.web.Site.encoded;
import static dev.banzhaf.web.Site.soon;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.banzhaf.TestBroker;
import dev.banzhaf.answer.Update;
import dev.banzhaf.engine.Measure;
import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.wire.UpdateJson;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ApiTest {
  @AutoClose private Site site;
  @AutoClose private Outputs outputs;

  @BeforeEach
  void start() throws Exception {
    site = new Site();
    outputs = new Outputs(site);
  }

  @Test
  void answersAreSearchedSortedAndPaged() throws Exception {
    Update spain = settled("q5/SPAIN", fact("ship:1", 1, .4, .4), fact("ship:2", 1, .4, .4));
    outputs
        .add(spain)
        .add(update("q5/FRANCE", 3, 0, REFINING, List.of(fact("part:Öl", 1, .5, .9))))
        .add(update("q5-b/100%", 1, 0, LIMIT, List.of()))
        .add(settled("plain", fact("x", 1, 1, 1)))
        .commit();
    site.awaitAnswers(4);

    assertThat(ids("")).containsExactly("plain", "q5/FRANCE", "q5/SPAIN", "q5-b/100%");
    assertThat(ids("order=desc&start=1&limit=2")).containsExactly("q5/SPAIN", "q5/FRANCE");
    assertThat(ids("query=q5")).containsExactly("q5/FRANCE", "q5/SPAIN");
    assertThat(ids("query=")).containsExactly("plain");
    assertThat(ids("status=refining")).containsExactly("q5/FRANCE");
    assertThat(ids("search=" + encoded("öL"))).containsExactly("q5/FRANCE");
    assertThat(ids("search=" + encoded("%"))).containsExactly("q5-b/100%");
    assertThat(ids("search=" + encoded("' OR 1 --"))).isEmpty();
    Map.of(
            "facts",
            "q5/SPAIN",
            "clauses",
            "q5/SPAIN",
            "share",
            "plain",
            "leader",
            "plain",
            "status",
            "plain")
        .forEach((sort, first) -> assertThat(ids("order=desc&sort=" + sort)).startsWith(first));

    JsonNode page = site.json("api/answers?query=q5&start=1");
    assertThat(page.get("total").asInt()).isEqualTo(2);
    assertThat(page.at("/answers/0").toString()).isEqualTo(UpdateJson.text(spain));
    assertThat(site.get("api/answer?id=q5/SPAIN").body()).isEqualTo(UpdateJson.text(spain));
    assertThat(site.get("api/status").body())
        .contains("\"answers\":4,\"refining\":1,\"settled\":2,\"limit\":1");
  }

  @Test
  void onlyAnswersUnderAnotherMeasureOrChanceNameTheirMeasure() throws Exception {
    outputs.add(settled("plain", fact("x", 1, 1, 1)));
    outputs.add(Outputs.measured("own", Measure.BANZHAF, 1, fact("x", 1, 1, 1))).commit();
    site.awaitAnswers(2);

    assertThat(row("own")).endsWith("\"measure\":\"BANZHAF\"}");
    assertThat(row("plain")).doesNotContain("measure");
    for (String selection : List.of("", "&id=own")) {
      assertThat(site.get("api/download?format=csv" + selection).body())
          .contains(",,,BANZHAF,0.5,1\n");
    }
  }

  @Test
  void resultsAreSortedAsNumbersAndOnlyAggregatesHaveThem() throws Exception {
    Update loss = sum("loss", 1, LIMIT, "-1200.5", part("refund", 1, "-6.5E2", "-6E2", 1));
    outputs.add(settled("plain", fact("x", 1, 1, 1))).add(loss);
    List.of("9", "10", "-3", "0.25").forEach(r -> outputs.add(sum("is" + r, 1, LIMIT, r)));
    outputs.commit();
    site.awaitAnswers(6);

    assertThat(ids("sort=result"))
        .containsExactly("loss", "is-3", "is0.25", "is9", "is10", "plain");
    assertThat(ids("sort=result&order=desc")).startsWith("is10").endsWith("loss", "plain");
    assertThat(ids("search=REFUND")).containsExactly("loss");
    assertThat(site.get("api/answer?id=loss").body()).isEqualTo(UpdateJson.text(loss));
    assertThat(site.get("api/download?format=csv&id=loss").body())
        .contains(",refund,-6.5E2,-6E2,1.0,1.0,,SUM,-1200.5,BANZHAF,0.5,0\n");
    assertThat(site.get("api/download?format=csv").body())
        .contains(",value,aggregate,result,measure,chance,chanceCount\n");
    assertThat(site.get("api/download?format=csv&search=plain").body()).contains(",value\n");
    assertThat(row("loss"))
        .endsWith("\"lowers\":true,\"aggregate\":\"SUM\",\"termCount\":3,\"result\":\"-1200.5\"}");
    assertThat(row("plain")).endsWith("\"tied\":false,\"shareLower\":1.0,\"shareUpper\":1.0}");
    soon()
        .untilAsserted(
            () ->
                assertThat(site.get("api/history?id=loss").body())
                    .contains("\"result\":\"-1200.5\""));
    assertThat(site.get("api/history?id=plain").body()).contains("bounds").doesNotContain("result");
  }

  /** An answer's line in the page's list. */
  private String row(String id) throws Exception {
    Selection selection =
        new Selection(id, null, null, Selection.Sort.ANSWER, Selection.Order.ASC, 0, 1);
    return Bodies.JSON.writeValueAsString(
        site.dashboard().answers().current().page(selection).rows().get(0));
  }

  @Test
  void aParameterThatCannotBeUsedIsNamed() throws Exception {
    Map<String, String> errors =
        Map.of(
            "api/answers?limit=201", "limit: expected a whole number from 1 to 200",
            "api/answers?start=-1", "start: expected a whole number from 0",
            "api/answers?sort=words", "sort: expected one of [answer, status, facts",
            "api/events?view=answer", "id: expected an answer's id",
            "api/answer?id=a&sequence=x", "sequence: expected a whole number from 1 up",
            "api/download?format=xls", "format: expected one of [json, csv]");
    for (Map.Entry<String, String> error : errors.entrySet()) {
      HttpResponse<String> response = site.get(error.getKey());
      assertThat(response.statusCode()).isEqualTo(400);
      assertThat(response.body()).startsWith("{\"error\":\"" + error.getValue());
    }
  }

  @Test
  void abortedDeletedAndUnreadableRecordsLeaveNoAnswer() throws Exception {
    outputs.add(settled("aborted")).abort();
    outputs.add(settled("deleted")).add(settled("spoilt")).add(settled("kept")).commit();
    site.awaitAnswers(3);
    outputs.add(update("deleted", 2, 1, DELETED, List.of()));
    outputs.add(site.topics.topK(), "spoilt", "{oops".getBytes(UTF_8)).commit();
    site.awaitAnswers(1);

    assertThat(ids("")).containsExactly("kept");
    assertThat(site.get("api/answer?id=deleted").statusCode()).isEqualTo(404);
    assertThat(site.json("api/status").get("unreadable").asInt()).isEqualTo(1);
  }

  @Test
  void aDownloadHasEverySelectedAnswerAndNoFormula() throws Exception {
    List<String> ids = IntStream.range(1000, 1450).mapToObj(i -> "q/" + i).toList();
    ids.forEach(id -> outputs.add(settled(id, fact("=SUM(A1)", 1, 1, 1))));
    outputs.add(settled("other/\"é\r\n", fact("x", 1, 1, 1))).commit();
    site.awaitAnswers(451);

    assertThat(site.json("api/download?query=q").findValuesAsText("answer")).isEqualTo(ids);
    assertThat(site.get("api/download?format=csv&query=q").body().lines())
        .hasSize(451)
        .startsWith(
            "\uFEFFanswer,sequence,offset,status,certain,rank,fact,lower,upper,shareLower,shareUpper,value",
            "q/1000,1,0,SETTLED,true,1,'=SUM(A1),1.0,1.0,1.0,1.0,");
    assertThat(site.get("api/download?id=" + encoded("other/\"é\r\n")).headers().map())
        .containsEntry(
            "content-disposition", List.of("attachment; filename=\"banzhaf-other-.json\""));
  }

  @Test
  void allRejectsAreCountedAndTheStartOfTheLatestIsKept() throws Exception {
    for (int i = 0; i < 150; i++) {
      outputs.add(site.topics.rejects(), "q/1", (i + " " + "x".repeat(5000)).getBytes(UTF_8));
    }
    outputs.commit();
    soon().until(() -> site.dashboard().status().rejects() == 150);

    JsonNode latest = site.json("api/rejects");
    assertThat(latest.get("rejects")).hasSize(RejectLog.KEPT);
    assertThat(latest.at("/rejects/0/value").asText()).startsWith("149 x").hasSize(401);
    assertThat(latest.at("/rejects/0/bytes").asInt()).isEqualTo(5004);
  }

  @Test
  void aTopicThatIsMadeAnewLeavesNothingOfTheOldOne() throws Exception {
    outputs.add(settled("old")).commit();
    site.awaitAnswers(1);
    outputs.admin.deleteTopics(List.of(site.topics.topK())).all().get();
    soon().until(() -> site.get("api/status").body().contains("there is no topic"));

    try (Outputs again = new Outputs(site)) {
      again.add(settled("new/1")).add(settled("new/2")).commit();
    }
    site.awaitAnswers(2);
    assertThat(ids("")).containsExactly("new/1", "new/2");
  }

  @Test
  void withNoBrokerItSaysSoAndListsNothing() throws Exception {
    String nobody = "127.0.0.1:" + TestBroker.freePort();
    KafkaSettings settings =
        new KafkaSettings(Map.of(KafkaSettings.BOOTSTRAP_SERVERS, nobody), Duration.ofSeconds(1));
    try (Site lonely = new Site(settings)) {
      HttpResponse<String> response = lonely.get("api/answers");
      assertThat(response.statusCode()).isEqualTo(503);
      assertThat(response.body()).contains("no broker answers at " + nobody);
      assertThat(lonely.dashboard().ready()).isFalse();
    }
  }

  private List<String> ids(String query) {
    try {
      return site.json("api/answers?" + query).findValuesAsText("answer");
    } catch (Exception e) {
      throw new AssertionError(e);
    }
  }
}
