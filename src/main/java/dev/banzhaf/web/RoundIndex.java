package dev.banzhaf.web;

import dev.banzhaf.answer.Update;
import dev.banzhaf.wire.UnreadableException;
import dev.banzhaf.wire.Wire;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Where on the updates topic each answer's rounds are: some tens of bytes a round, on disk. An
 * answer that begins again after a tombstone leaves its earlier rounds behind.
 */
final class RoundIndex implements TopicMirror.Sink {
  private static final Logger LOG = LoggerFactory.getLogger(RoundIndex.class);

  /** The most rounds that {@link #sample} gives. */
  static final int MAX_SAMPLE = 200;

  /** Each stride adds at most three rounds: its end, an event's round, and the one before that. */
  private static final int MAX_STRIDES = MAX_SAMPLE / 3 - 2;

  private static final String SCHEMA =
      """
      CREATE TABLE rounds (answer TEXT, page INT, sequence INT, event INT, part INT, position INT,
        PRIMARY KEY (answer, page, sequence)) WITHOUT ROWID;
      CREATE TABLE notes (part INT, position INT, note BLOB, PRIMARY KEY (part, position));
      """;
  private static final String OF_PAGE = "SELECT * FROM rounds WHERE answer = ? AND page = ?";

  /**
   * One record.
   *
   * @param event the offset of the last lineage event that it reflects
   * @param position its own offset
   */
  record Place(String answer, int page, long sequence, long event, int partition, long position) {}

  private final TempDatabase db = new TempDatabase(SCHEMA);
  private final Wire wire;

  RoundIndex(Wire wire) {
    this.wire = wire;
  }

  @Override
  public void accept(List<ConsumerRecord<byte[], byte[]>> records) {
    List<Place> places = new ArrayList<>();
    for (ConsumerRecord<byte[], byte[]> record : records) {
      try {
        if (record.value() != null) {
          Update update = wire.decodeUpdate(record.topic(), record.value());
          places.add(
              new Place(
                  update.answer(),
                  update.page(),
                  update.sequence(),
                  update.offset(),
                  record.partition(),
                  record.offset()));
        }
      } catch (UnreadableException e) {
        LOG.debug("History leaves out offset {}: {}", record.offset(), e.getMessage());
      }
    }
    db.change(() -> places.forEach(this::add));
  }

  private void add(Place place) {
    if (place.sequence() == 1 && place.page() == 1) {
      db.execute("DELETE FROM rounds WHERE answer = ?", place.answer());
    }
    db.execute(
        "INSERT OR REPLACE INTO rounds VALUES (?, ?, ?, ?, ?, ?)",
        place.answer(),
        place.page(),
        place.sequence(),
        place.event(),
        place.partition(),
        place.position());
  }

  @Override
  public void clear() {
    db.change(
        () -> {
          db.execute("DELETE FROM rounds");
          db.execute("DELETE FROM notes");
        });
  }

  /** Drops an answer's records before this position, once retention has. */
  void forget(String answer, long position) {
    db.change("DELETE FROM rounds WHERE answer = ? AND position < ?", answer, position);
  }

  Optional<Place> find(String answer, long sequence, int page) {
    return db.first(OF_PAGE + " AND sequence = ?", RoundIndex::place, answer, page, sequence);
  }

  Optional<Place> first(String answer) {
    return db.first(OF_PAGE + " ORDER BY sequence", RoundIndex::place, answer, 1);
  }

  /** Whether this is the first round after a lineage event. */
  boolean followsEvent(Place round) {
    return upTo(round.answer(), round.sequence() - 1)
        .map(before -> before.event() != round.event())
        .orElse(round.sequence() == 1);
  }

  /**
   * An answer's rounds in order: all if they are few, else the first, the last, some evenly spaced,
   * and those on both sides of the last event in each space. The spacing is a power of two, so that
   * a growing history keeps choosing the same rounds. Rounds 1 to 1,000 give 1, 16, 32, and so on.
   */
  List<Place> sample(String answer) {
    return db.atOnce(() -> first(answer).map(this::sampleFrom).orElse(List.of()));
  }

  private List<Place> sampleFrom(Place first) {
    long last = upTo(first.answer(), Long.MAX_VALUE).orElse(first).sequence();
    long span = last - first.sequence();
    long stride = span < MAX_SAMPLE ? 1 : 2 * Long.highestOneBit(span / MAX_STRIDES);
    SortedMap<Long, Place> chosen = new TreeMap<>();
    chosen.put(first.sequence(), first);
    Place from = first;
    for (long step = first.sequence() / stride + 1; from.sequence() < last; step++) {
      Place to = upTo(first.answer(), step > last / stride ? last : step * stride).orElseThrow();
      chosen.put(to.sequence(), to);
      if (to.event() != from.event()) {
        aroundLastEvent(from, to).forEach(round -> chosen.put(round.sequence(), round));
      }
      from = to;
    }
    return List.copyOf(chosen.values());
  }

  /** Bisects for the first round of the later one's event, and gives it with the round before. */
  private List<Place> aroundLastEvent(Place from, Place to) {
    Place before = from;
    Place after = to;
    for (long low = from.sequence(); after.sequence() - low > 1; ) {
      long middle = (low + after.sequence()) >>> 1;
      Place round = upTo(from.answer(), middle).orElseThrow();
      if (round.event() == to.event()) {
        after = round;
      } else {
        before = round;
        low = middle;
      }
    }
    return List.of(before, after);
  }

  /** The latest round whose sequence is at most this. */
  private Optional<Place> upTo(String answer, long sequence) {
    return db.first(
        OF_PAGE + " AND sequence <= ? ORDER BY sequence DESC",
        RoundIndex::place,
        answer,
        1,
        sequence);
  }

  /** What {@link #keepNote} was given for this record. */
  Optional<byte[]> note(Place place) {
    return db.first(
        "SELECT note FROM notes WHERE part = ? AND position = ?",
        row -> row.getBytes(1),
        place.partition(),
        place.position());
  }

  void keepNote(Place place, byte[] note) {
    db.change(
        "INSERT OR REPLACE INTO notes VALUES (?, ?, ?)", place.partition(), place.position(), note);
  }

  private static Place place(ResultSet row) throws SQLException {
    return new Place(
        row.getString("answer"),
        row.getInt("page"),
        row.getLong("sequence"),
        row.getLong("event"),
        row.getInt("part"),
        row.getLong("position"));
  }

  @Override
  public void close() {
    db.close();
  }
}
