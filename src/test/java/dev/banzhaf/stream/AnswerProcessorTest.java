package dev.banzhaf.stream;

import static dev.banzhaf.answer.Events.add;
import static dev.banzhaf.answer.Events.settings;
import static dev.banzhaf.answer.Events.tangle;
import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.Input;
import dev.banzhaf.answer.Update;
import dev.banzhaf.engine.Goal;
import dev.banzhaf.stream.store.PointStore;
import org.apache.kafka.streams.processor.api.MockProcessorContext;
import org.apache.kafka.streams.processor.api.MockProcessorContext.CapturedPunctuator;
import org.apache.kafka.streams.processor.api.Record;
import org.junit.jupiter.api.Test;

/** What happens when a task closes and opens, which the topology's test driver cannot do. */
class AnswerProcessorTest {
  private final AttributionTopology shared =
      Driver.topology(settings(Goal.EXACT, 2_000, 100), Driver.AMPLE_CACHE, 1);
  private final AnswerProcessor processor = new AnswerProcessor(shared);
  private MockProcessorContext<byte[], byte[]> context;

  @Test
  void theCacheDoesNotOutliveAnAbortedTransaction() {
    open(new PointStore());
    send(add("x y"));
    assertThat(shared.cache().bytes()).as("a small answer that came by once").isZero();
    send(add("x w"));
    assertThat(shared.cache().bytes()).isPositive();

    processor.close();
    assertThat(shared.cache().bytes()).isZero();
    open(new PointStore()); // as the changelog has it: the events never happened
    send(add("z"));

    assertThat(lastUpdate()).extracting(Update::sequence, Update::factCount).containsExactly(1L, 1);
  }

  @Test
  void theQueueIsTakenUpAgainWithNoInputAndNoScan() {
    PointStore store = new PointStore();
    open(store);
    send(tangle(1, 200, 600));
    processor.close();
    assertThat(shared.meters().refining).hasValue(0);

    open(store);
    context.scheduledPunctuators().get(0).getPunctuator().punctuate(0);

    assertThat(shared.meters().refining).hasValue(1);
    assertThat(lastUpdate().sequence()).isEqualTo(2);
  }

  @Test
  void nothingTicksWhileNoAnswerIsRefining() {
    open(new PointStore());
    send(add("x"));
    assertThat(context.scheduledPunctuators())
        .singleElement()
        .matches(CapturedPunctuator::cancelled);

    send(tangle(1, 200, 600));
    send(null);

    assertThat(context.scheduledPunctuators()).hasSize(2).allMatch(CapturedPunctuator::cancelled);
  }

  private void open(PointStore store) {
    context = new MockProcessorContext<>();
    context.addStateStore(store);
    context.setRecordMetadata(Driver.TOPICS.events(), 0, 0);
    processor.init(context);
  }

  private void send(Event event) {
    processor.process(new Record<>(Records.utf8("a"), Records.value(Input.of(event)), 0));
  }

  private Update lastUpdate() {
    var updates = context.forwarded(AttributionTopology.UPDATES);
    return Records.update(updates.get(updates.size() - 1).record().value());
  }
}
