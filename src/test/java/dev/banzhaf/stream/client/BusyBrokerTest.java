package dev.banzhaf.stream.client;

import static dev.banzhaf.stream.Fixture.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.TestBroker;
import dev.banzhaf.TestProcess;
import dev.banzhaf.TestProcessor;
import dev.banzhaf.answer.Settings;
import dev.banzhaf.stream.AttributionService;
import dev.banzhaf.stream.ProcessorSettings;
import dev.banzhaf.wire.Format;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.DoubleSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A broker that gets no processor time for some seconds, as on a busy machine. */
class BusyBrokerTest {
  @TempDir Path folder;

  @Test
  void isNotTakenForOneThatIsAway() throws Exception {
    int port = TestBroker.freePort();
    KafkaSettings kafka = KafkaSettings.of("127.0.0.1:" + port);
    MeterRegistry metrics = new SimpleMeterRegistry();
    ProcessorSettings settings = ProcessorSettings.of(Settings.DEFAULT, Format.AVRO, folder);
    List<String> said = new CopyOnWriteArrayList<>();
    try (TestProcess broker =
        TestProcess.start(folder, "broker", "--port", port, "--data-dir", folder)) {
      broker.awaitLog("the broker is at");
      try (AttributionService service =
          TestProcessor.start(kafka, Topics.of(""), settings, metrics)) {
        DoubleSupplier lag = metrics.get("banzhaf.lag").gauge()::value;
        patiently().until(() -> lag.getAsDouble() == 0);

        broker.signal("STOP");
        CompletableFuture<Void> command =
            CompletableFuture.runAsync(() -> Cluster.await(kafka, said::add));
        patiently().until(() -> Double.isNaN(lag.getAsDouble())); // a look has timed out
        patiently()
            .during(Duration.ofMillis(500))
            .atMost(Duration.ofSeconds(3))
            .until(service::ready);
        broker.signal("CONT");

        command.get();
        assertThat(said).isEmpty();
      }
    }
  }
}
