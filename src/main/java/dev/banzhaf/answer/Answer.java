package dev.banzhaf.answer;

import dev.banzhaf.engine.Aggregate;
import dev.banzhaf.engine.AggregateSolver;
import dev.banzhaf.engine.Goal;
import dev.banzhaf.engine.Measure;
import dev.banzhaf.engine.Policy;
import dev.banzhaf.engine.Ranking;
import dev.banzhaf.engine.Solver;
import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.ByteWriter;
import dev.banzhaf.engine.storage.CorruptStateException;
import dev.banzhaf.engine.storage.MemoryPages;
import dev.banzhaf.engine.storage.Pages;
import dev.banzhaf.engine.storage.Seal;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One answer: its lineage or terms and the work on them, its own policy, its held parts and its
 * counters.
 *
 * <p>Give it each of its records with {@link #accept}, and run one {@link #round} whenever that
 * says so. Run more while it is {@link #refining}. The updates are a pure function of the records,
 * the rounds between them and each round's settings; saving and loading changes none of them. Its
 * state is the header that {@link #save} returns, and its pages. Not thread-safe.
 */
public final class Answer {
  /** The version that this build's updates record. */
  public static final int ENGINE_VERSION = Solver.ENGINE_VERSION;

  /** The first byte of a header, in this and every later format. */
  static final int FORMAT_VERSION = 2;

  /**
   * An answer that needs no more is stored in this, so that the first release can still open it.
   */
  private static final int PLAIN_FORMAT = 1;

  private final String id;
  private final Pages pages;
  private final HeldParts held;
  private Solver solver;
  private Event.@Nullable OwnPolicy ownPolicy;
  private long sequence;
  private int partition;
  private long offset;
  private int roundsSinceEvent;
  private boolean refining;
  private boolean restarted;
  private byte[] topKDigest = {};
  private Due due = Due.NOTHING;

  /** What the next round owes to the last record. */
  private enum Due {
    NOTHING,
    UPDATE,
    DELETION
  }

  /** A new answer that will not be saved. */
  public Answer(String id) {
    this(id, new MemoryPages(new HashMap<>()));
  }

  private Answer(String id, Pages pages) {
    this.id = id;
    this.pages = pages;
    held = new HeldParts(pages);
    solver = Solver.of(Aggregate.ANY);
  }

  /**
   * The answer that a header from {@link #save} describes, or a new one if there is no header. It
   * goes on using these pages.
   *
   * @throws CorruptStateException if the state is damaged, or a newer release wrote it
   */
  public static Answer load(String id, byte @Nullable [] header, Pages pages) {
    Answer answer = new Answer(id, pages);
    if (header != null) {
      try {
        answer.read(header);
      } catch (CorruptStateException e) {
        throw new CorruptStateException("cannot load answer " + id + ": " + e.getMessage());
      }
    }
    return answer;
  }

  /** The offset of the last event that took effect in a stored answer, or -1 if none is known. */
  public static long lastOffset(byte[] header) {
    try {
      ByteReader in = ByteReader.unseal("its header", header, Seal.SHORT);
      if (!isKnown(in.number())) {
        return -1;
      }
      long sequence = in.number();
      in.integer(); // the partition
      return sequence == 0 ? -1 : in.number();
    } catch (CorruptStateException e) {
      return -1; // load says what is wrong, once the answer is needed
    }
  }

  /**
   * Takes the answer's next record. A rejected one changes nothing but the held parts, which any
   * record except the next part discards.
   *
   * @param rejects is told of each discarded part, in order, and then of this record if it is
   *     rejected
   * @return whether the record took effect, so that a round must run before anything else
   */
  public boolean accept(Input input, Origin origin, Consumer<Rejection> rejects) {
    requireNoRoundDue();
    try {
      if (input instanceof Input.Unreadable unreadable) {
        throw new RejectedException(unreadable.reason());
      } else if (input instanceof Input.Change change) {
        Event whole = assemble(change.event(), origin, rejects);
        if (whole == null) {
          return false;
        }
        Aggregate aggregate = Editing.aggregateAfter(solver, whole);
        Growth.check(solver, aggregate, whole);
        held.clear();
        apply(whole, aggregate);
      } else {
        discardHeld(origin, "deleted the answer", rejects);
        startOver(Aggregate.ANY);
        ownPolicy = null;
        restarted = false;
        due = Due.DELETION;
      }
    } catch (RejectedException e) {
      discardHeld(origin, "was rejected", rejects);
      rejects.accept(new Rejection(origin, e.reason()));
      return false;
    }
    partition = origin.partition();
    offset = origin.offset();
    roundsSinceEvent = 0;
    return true;
  }

  /** The whole event that this one is or completes, or null if it is now held. */
  private @Nullable Event assemble(Event event, Origin origin, Consumer<Rejection> rejects)
      throws RejectedException {
    Limits.check(event);
    if (event.part() == 1) {
      discardHeld(origin, "began another event", rejects);
    } else if (event.part() != held.count() + 1) {
      throw new RejectedException(
          "part: expected " + (held.count() + 1) + ", found " + event.part() + " out of turn");
    }
    if (event.more()) {
      held.hold(event, origin);
      return null;
    }
    return event.part() == 1 ? event : held.join(event);
  }

  private void discardHeld(Origin by, String did, Consumer<Rejection> rejects) {
    if (held.count() > 0) {
      held.discard("the record at offset " + by.offset() + " " + did, rejects);
    }
  }

  private void startOver(Aggregate aggregate) {
    solver.erase(pages);
    solver = Solver.of(aggregate);
  }

  private void apply(Event event, Aggregate aggregate) {
    if (aggregate != solver.aggregate()) {
      boolean replaces = event.op() == Event.Op.REPLACE;
      List<String> marks = replaces ? List.of() : solver.facts().marks();
      Map<String, Double> chances = replaces ? Map.of() : solver.facts().chances();
      startOver(aggregate);
      Editing.mark(solver, marks, chances);
    }
    Editing.apply(solver, event);
    if (event.policy() != null) {
      ownPolicy = event.policy();
    }
    due = Due.UPDATE;
  }

  /** Runs the round that a record made due, or the next of a refinement. Its update is whole. */
  public Update round(Settings settings) {
    if (due == Due.NOTHING && !refining) {
      throw new IllegalStateException("answer " + id + " has no round to run");
    }
    Settings inForce = putInForce(settings);
    Update update;
    if (due == Due.DELETION) {
      update =
          update(
              Update.Status.DELETED,
              inForce,
              new Ranking(Ranking.Progress.SETTLED, true, 0, 0, 0, 0, List.of()));
    } else {
      Ranking ranking = solver.refine(inForce.policy(), inForce.effort());
      boolean settled = ranking.progress() == Ranking.Progress.SETTLED;
      update = update(settled ? Update.Status.SETTLED : Update.Status.REFINING, inForce, ranking);
      if (ranking.progress() == Ranking.Progress.CAPPED) {
        update = update.stoppedBy("max-tree-bytes");
      } else if (!settled && roundsSinceEvent + 1 >= inForce.maxRounds()) {
        update = update.stoppedBy("max-rounds");
      }
    }
    count(update.status());
    return update;
  }

  private Settings putInForce(Settings settings) {
    Settings inForce = (ownPolicy == null ? settings : ownPolicy.over(settings)).recorded();
    solver.measure(inForce.measurement());
    return inForce;
  }

  private Update update(Update.Status status, Settings settings, Ranking ranking) {
    return new Update(
        id,
        sequence + 1,
        partition,
        offset,
        status,
        null,
        ranking.certain(),
        settings,
        ENGINE_VERSION,
        restarted,
        ranking.factCount(),
        ranking.clauseCount(),
        ranking.steps(),
        1,
        1,
        Entries.of(ranking.facts()),
        aggregated(),
        solver.facts().unusual());
  }

  private Update.@Nullable Aggregated aggregated() {
    return solver instanceof AggregateSolver own
        ? new Update.Aggregated(own.aggregate(), own.terms().count(), own.result().toPlainString())
        : null;
  }

  private void count(Update.Status status) {
    sequence = due == Due.DELETION ? 0 : sequence + 1;
    roundsSinceEvent++;
    refining = status == Update.Status.REFINING;
    restarted = false;
    due = Due.NOTHING;
  }

  /**
   * Counts a round that another engine version ran, in place of {@link #round}. Returns its update
   * with the fields set right that depend on no engine.
   */
  public Update passRound(Update ran) {
    Update.Status status =
        ran.status() == Update.Status.DELETED ? Update.Status.SETTLED : ran.status();
    status = due == Due.DELETION ? Update.Status.DELETED : status;
    Settings inForce = putInForce(ran.settings());
    Update update =
        new Update(
            id,
            sequence + 1,
            partition,
            offset,
            status,
            ran.limit(),
            ran.certain(),
            inForce,
            ran.engine(),
            ran.restarted(),
            ran.factCount(),
            solver.clauses().size(),
            ran.steps(),
            1,
            1,
            ran.facts(),
            aggregated(),
            solver.facts().unusual());
    count(status);
    return update;
  }

  /**
   * The values of the lineage as it stands, under the last round's measure and as far as this many
   * rounds find them. It is for holding another version's updates against: no round of this one may
   * follow without a {@link #restart}.
   */
  public Ranking solve(int rounds) {
    return solver.solve(new Policy(Goal.EXACT, Policy.MAX_K, 0), rounds);
  }

  /** Whether its facts have whole Banzhaf values, under the last round's measure. */
  public boolean hasValues() {
    return solver.aggregate() == Aggregate.ANY
        && solver.measurement().measure() == Measure.BANZHAF
        && solver.facts().areEven();
  }

  /** Begins the tree again from the lineage, as loading another engine version's state does. */
  public void restart() {
    solver.restart();
    restarted = sequence > 0;
  }

  /**
   * The record of {@code attribution-topk} for the update just made, or null if it would differ
   * from the last one only in sequence, offset and steps. For a {@code DELETED} update it is never
   * null, and the caller writes a tombstone instead.
   */
  public @Nullable Update changedTopK(Update update) {
    Update top = Paging.topK(update);
    byte[] before = topKDigest;
    topKDigest = update.status() == Update.Status.DELETED ? new byte[0] : Digests.of(top);
    return before.length > 0 && Arrays.equals(before, topKDigest) ? null : top;
  }

  /** Whether the last update was {@code REFINING}, so that more rounds are wanted. */
  public boolean refining() {
    return refining;
  }

  /** How many parts wait for the last one of their event. */
  public int heldParts() {
    return held.count();
  }

  /** About how much heap this takes. */
  public long heapBytes() {
    return 256 + 2L * id.length() + solver.heapBytes();
  }

  /**
   * Writes the pages that changed, and returns the header to store: null when nothing is left to
   * keep, in which case no page is left either. A small answer is all header.
   */
  public byte @Nullable [] save() {
    requireNoRoundDue();
    if (sequence == 0 && held.count() == 0) {
      return null;
    }
    byte[] root = solver.save(pages);
    ByteWriter out = new ByteWriter(root.length + 96);
    boolean plain =
        solver.isPlain() && held.isPlain() && (ownPolicy == null || ownPolicy.isPlain());
    out.number(plain ? PLAIN_FORMAT : FORMAT_VERSION)
        .number(sequence)
        .number(partition)
        .number(offset);
    out.number(roundsSinceEvent).flag(refining).flag(restarted);
    StoredPolicy.write(ownPolicy, out);
    held.write(out.bytes(topKDigest), plain);
    return out.bytes(root).seal(Seal.SHORT);
  }

  private void read(byte[] header) {
    if (header.length > 0 && header[0] > FORMAT_VERSION) {
      throw new CorruptStateException(
          "its state has format version "
              + header[0]
              + ", from a newer release; this one reads up to version "
              + FORMAT_VERSION);
    }
    ByteReader in = ByteReader.unseal("its header", header, Seal.SHORT);
    long format = in.number();
    in.require(isKnown(format), "it has no format version");
    sequence = in.upTo(Long.MAX_VALUE - 1);
    partition = in.integer();
    offset = in.number();
    roundsSinceEvent = (int) in.upTo(Integer.MAX_VALUE - 1);
    refining = in.flag();
    restarted = in.flag();
    ownPolicy = StoredPolicy.read(in);
    topKDigest = in.bytes();
    held.read(in, format == PLAIN_FORMAT);
    byte[] root = in.bytes();
    in.expectEnd();
    solver = Solver.load(root, pages);
    restarted |= sequence > 0 && solver.restarted();
  }

  private static boolean isKnown(long format) {
    return format >= PLAIN_FORMAT && format <= FORMAT_VERSION;
  }

  private void requireNoRoundDue() {
    if (due != Due.NOTHING) {
      throw new IllegalStateException("answer " + id + " has a round to run first");
    }
  }
}
