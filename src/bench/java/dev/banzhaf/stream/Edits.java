package dev.banzhaf.stream;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.answer.Update;
import dev.banzhaf.source.file.UnreadableFileException;
import dev.banzhaf.stream.client.Publisher;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/**
 * One clause added to or removed from a settled IMDB lineage, against solving it afresh. Times are
 * the processor's own, from reading the event to saving the settled answer; the wait for a commit
 * is the same for both and would hide the difference.
 */
final class Edits {
  /** Of each kind, for each lineage. */
  private static final int EDITS = 3;

  private static final int WARM_UPS = 4;

  private record Pair(double edit, double afresh) {}

  private final Bench.Running processor;
  private final Publisher publisher;
  private int answers;

  private Edits(Bench.Running processor, Publisher publisher) {
    this.processor = processor;
    this.publisher = publisher;
  }

  static List<Figure> measure(Bench bench) throws UnreadableFileException {
    List<KeyedEvent> all = bench.lineages("imdb");
    List<KeyedEvent> lineages = all.subList(0, bench.size(all.size()));
    List<Pair> pairs = new ArrayList<>();
    try (Bench.Running processor = bench.start(bench.kafka);
        Publisher publisher = new Publisher(bench.kafka, processor.topics())) {
      Edits edits = new Edits(processor, publisher);
      for (int pass = 1; pass <= WARM_UPS; pass++) {
        Random random = new Random(-pass);
        lineages.forEach(warmUp -> edits.edit(warmUp, random));
      }
      lineages.forEach(lineage -> pairs.addAll(edits.edit(lineage, new Random(1))));
      processor.service().close();
      if (Records.read(bench.kafka, processor.topics().updates()).stream()
          .anyMatch(record -> Records.update(record.value()).status() == Update.Status.LIMIT)) {
        throw new IllegalStateException("a lineage ended in LIMIT, and did not settle");
      }
    }
    return List.of(
        new Figure(
            "One clause changed in an IMDB lineage until `TOP` settles, against afresh: medians",
            Figure.text("%.1f ms", Bench.median(pairs.stream().mapToDouble(Pair::edit).toArray())),
            Figure.text(
                "%.1f ms", Bench.median(pairs.stream().mapToDouble(Pair::afresh).toArray())),
            Bench.median(pairs.stream().mapToDouble(pair -> pair.edit() / pair.afresh()).toArray()),
            Figure.Target.atMost(0.2)));
  }

  /** Added clauses are held back at first, so no edit returns to a lineage solved before. */
  private List<Pair> edit(KeyedEvent lineage, Random random) {
    List<List<String>> all = lineage.event().clauses();
    List<List<String>> picked = new ArrayList<>(all);
    Collections.shuffle(picked, random);
    List<List<String>> clauses = new ArrayList<>(all);
    clauses.removeAll(picked.subList(0, EDITS));
    String id = "imdb/" + answers++;
    settle(id, Event.of(Event.Op.REPLACE, clauses));
    List<Pair> pairs = new ArrayList<>();
    for (int i = 0; i < 2 * EDITS; i++) {
      boolean add = i % 2 == 0;
      List<List<String>> one = List.of(picked.get(i / 2 + (add ? 0 : EDITS)));
      if (add) {
        clauses.addAll(one);
      } else {
        clauses.removeAll(one);
      }
      double edit = settle(id, Event.of(add ? Event.Op.ADD : Event.Op.REMOVE, one));
      pairs.add(new Pair(edit, settle("afresh", Event.of(Event.Op.REPLACE, clauses))));
      settle("afresh", null);
    }
    settle(id, null);
    return pairs;
  }

  private double settle(String id, Event event) {
    long rounds = processor.rounds("event");
    double before = processor.busyMillis();
    publisher.send(new KeyedEvent(id, event));
    publisher.flush();
    Bench.await(
        Duration.ofMillis(2),
        () -> processor.rounds("event") > rounds && processor.refining() == 0);
    return processor.busyMillis() - before;
  }
}
