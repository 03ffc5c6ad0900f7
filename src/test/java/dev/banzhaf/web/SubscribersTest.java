package dev.banzhaf.web;

import static dev.banzhaf.web.Site.soon;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.banzhaf.TestProcessor;
import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.answer.Settings;
import dev.banzhaf.answer.Update;
import dev.banzhaf.stream.AttributionService;
import dev.banzhaf.stream.client.Publisher;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class SubscribersTest {
  private static final String ONE_ANSWER = "api/events?view=answer&id=a";

  private final List<Socket> sockets = new ArrayList<>();
  private Site site;

  @BeforeEach
  void start() throws IOException {
    site = new Site();
  }

  @AfterEach
  void stop() throws IOException {
    hangUp();
    site.close();
  }

  @Test
  void subscribersThatStopReadingHoldUpNobodyAndHaveNothingQueued(@TempDir Path state)
      throws Exception {
    int rounds = 8;
    try (AttributionService processor = TestProcessor.start(site.topics, Settings.DEFAULT, state);
        Publisher publisher = new Publisher(site.settings, site.topics)) {
      BufferedReader attentive = subscribe(ONE_ANSWER);
      List<BufferedReader> stalled = new ArrayList<>();
      for (int i = 0; i < 8; i++) {
        stalled.add(subscribe(ONE_ANSWER));
      }
      for (int round = 1; round <= rounds; round++) {
        publisher.send(new KeyedEvent("a", longNames(round)));
        publisher.flush();
        assertThat(sequencesUpTo(attentive, round)).containsExactly(round);
      }
      assertThat(processor.ready()).isTrue();

      // Each finds the snapshot that filled its socket, and then the present.
      for (BufferedReader reader : stalled) {
        assertThat(sequencesUpTo(reader, rounds)).hasSize(2);
      }
    }
  }

  @Test
  void oneSubscriberTooManyIsRefusedUntilOthersLeave() throws Exception {
    for (int i = 0; i < Subscribers.MAX; i++) {
      assertThat(subscribe("api/events").readLine()).contains("200");
    }
    assertThat(subscribe("api/events").readLine()).contains("503");
    assertThat(site.get("health/live").statusCode()).isEqualTo(200);

    hangUp();
    soon().until(() -> site.dashboard().subscribers().count() == 0);
    assertThat(subscribe("api/events").readLine()).contains("200");
  }

  @Test
  void aNewSubscriberNeverSeesAnAnswersEarlierStates() throws Exception {
    site.close();
    try (Outputs outputs = new Outputs(site)) {
      for (int round = 1; round <= 30_000; round++) {
        outputs.add(Outputs.update("a", round, 0, Update.Status.REFINING, List.of()));
      }
      outputs.commit();
    }
    site.start();
    assertThat(sequencesUpTo(subscribe(ONE_ANSWER), 30_000)).containsExactly(30_000);
  }

  /** An event whose update has some 400 KB, more than a socket's buffers take. */
  static Event longNames(int round) {
    List<String> clause =
        IntStream.range(0, 100).mapToObj(i -> round + "/" + i + "x".repeat(4000)).toList();
    Event.OwnPolicy policy = new Event.OwnPolicy(null, 100, null);
    return new Event(Event.Op.REPLACE, List.of(clause), List.of(), List.of(), 1, false, policy);
  }

  private BufferedReader subscribe(String path) throws IOException {
    Socket socket = site.request(path);
    sockets.add(socket);
    return new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
  }

  private static List<Integer> sequencesUpTo(BufferedReader events, int last) throws IOException {
    List<Integer> sequences = new ArrayList<>();
    while (!sequences.contains(last)) {
      if (events.readLine().equals("event: answer")) {
        JsonNode update = Bodies.JSON.readTree(events.readLine().substring("data: ".length()));
        if (!update.isNull()) {
          sequences.add(update.get("sequence").asInt());
        }
      }
    }
    return sequences;
  }

  private void hangUp() throws IOException {
    for (Socket socket : sockets) {
      socket.close();
    }
  }
}
