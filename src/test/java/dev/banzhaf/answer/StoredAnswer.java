package dev.banzhaf.answer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.engine.storage.Pages;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;

/** An answer that is loaded before each step and saved after it, as with no cache at all. */
final class StoredAnswer implements Pages {
  final SortedMap<Long, byte[]> pages = new TreeMap<>();
  final List<Rejection> rejects = new ArrayList<>();
  Settings settings;
  byte[] header;
  long offset;

  /** The last round's top-k record, or null if it was not to be written. */
  Update topK;

  StoredAnswer(Settings settings) {
    this.settings = settings;
  }

  /** The update that this record causes, or null. Its original bytes are its offset as text. */
  Update send(Input input) {
    Origin origin = new Origin(3, offset, Long.toString(offset++).getBytes());
    return step(answer -> answer.accept(input, origin, rejects::add) ? round(answer) : null);
  }

  Update send(Event event) {
    return send(Input.of(event));
  }

  Update refine() {
    return step(this::round);
  }

  /** Sends an event, and refines until the answer is done. */
  Update settle(Event event) {
    Update update = send(event);
    while (update.status() == Update.Status.REFINING) {
      update = refine();
    }
    return update;
  }

  List<String> reasons() {
    return rejects.stream().map(r -> r.origin().offset() + ": " + r.reason()).toList();
  }

  Answer load() {
    return Answer.load("a", header, this);
  }

  private Update round(Answer answer) {
    Update update = answer.round(settings);
    topK = answer.changedTopK(update);
    return update;
  }

  private Update step(Function<Answer, Update> step) {
    Answer answer = load();
    Update update = step.apply(answer);
    header = answer.save();
    return update;
  }

  @Override
  public byte[] get(long number) {
    byte[] page = pages.get(number);
    return page == null ? null : page.clone();
  }

  @Override
  public void put(long number, byte[] page) {
    assertThat(page.length).isLessThanOrEqualTo(MAX_BYTES);
    pages.put(number, page.clone());
  }

  @Override
  public void delete(long number) {
    pages.remove(number);
  }
}
