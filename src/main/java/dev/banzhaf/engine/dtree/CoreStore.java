package dev.banzhaf.engine.dtree;

import dev.banzhaf.engine.arithmetic.Dyadic;
import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Precision;
import dev.banzhaf.engine.bounds.Branch;
import dev.banzhaf.engine.bounds.BranchSums;
import dev.banzhaf.engine.bounds.CoreBounds;
import dev.banzhaf.engine.bounds.PreciseSolution;
import dev.banzhaf.engine.bounds.Probes;
import dev.banzhaf.engine.bounds.Refinement;
import dev.banzhaf.engine.bounds.Search;
import dev.banzhaf.engine.bounds.Turn;
import dev.banzhaf.engine.elimination.CoreFormula;
import dev.banzhaf.engine.elimination.EliminationOrder;
import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.ByteWriter;
import dev.banzhaf.engine.storage.PagedRecords;
import dev.banzhaf.engine.storage.PagedRecords.Section;
import dev.banzhaf.engine.work.Agenda;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Stores a core in up to four records, so that the parts that change often do not shift the parts
 * that do not. Tables are never stored.
 */
@SuppressWarnings("EnumOrdinal") // the order of the constants is part of the stored format
final class CoreStore {
  private static final Section SECTION = Section.CORES;
  private static final int RECORDS = 4;
  private static final int ROWS = 0;
  private static final int BOUNDS = 1;
  private static final int BRANCHES = 2;
  private static final int PRECISE = 3;

  private CoreStore() {}

  static void save(Core core, PagedRecords records) {
    CoreFormula formula = core.formula();
    ByteWriter out = new ByteWriter().number(formula.variables()).number(formula.rowCount());
    for (int r = 0; r < formula.rowCount(); r++) {
      out.numbers(formula.row(r)).number(formula.privateInput(r) + 1L);
    }
    records.put(SECTION, RECORDS * core.id + ROWS, out);
    saveState(core, records);
  }

  static void remove(Core core, PagedRecords records) {
    for (int record = 0; record < RECORDS; record++) {
      records.remove(SECTION, RECORDS * core.id + record);
    }
  }

  static void saveState(Core core, PagedRecords records) {
    int first = RECORDS * core.id;
    CoreState state = core.state();
    CoreBounds bounds = core.bounds();
    EliminationOrder order = state.order();
    ByteWriter out = new ByteWriter().number(state.turn().ordinal()).flag(bounds.solved());
    out.numbers(order.variables()).doubleWord(order.cells()).doubleWord(order.searchedCells());
    StoredNumbers.write(bounds.fails(), out);
    StoredNumbers.write(bounds.holds(), out);
    Arrays.asList(bounds.gains()).forEach(gain -> StoredNumbers.write(gain, out));
    if (state.refinement() == null) {
      records.remove(SECTION, first + BRANCHES);
    } else {
      write(state.refinement(), out);
      records.put(SECTION, first + BRANCHES, branches(state.refinement().search()));
    }
    records.put(SECTION, first + BOUNDS, out);
    if (state.precise() != null) {
      records.put(SECTION, first + PRECISE, precise(state.precise()));
    }
  }

  static Core load(int id, Node[] inputs, PagedRecords records) {
    int first = RECORDS * id;
    CoreFormula formula = formula(inputs, records.get(SECTION, first + ROWS));
    ByteReader in = records.get(SECTION, first + BOUNDS);
    Turn turn = in.oneOf(Turn.values());
    boolean solved = in.flag();
    EliminationOrder order = new EliminationOrder(in.numbers(), in.doubleWord(), in.doubleWord());
    Interval fails = StoredNumbers.interval(in);
    Interval holds = StoredNumbers.interval(in);
    Interval[] gains =
        list(inputs.length, () -> StoredNumbers.interval(in)).toArray(new Interval[0]);
    CoreBounds bounds = new CoreBounds(fails, holds, gains, solved);
    RankedBounds[] ranked = new RankedBounds[1];
    Agenda.finish(agenda -> RankedBounds.of(inputs, bounds, agenda, found -> ranked[0] = found));
    Refinement refinement =
        in.hasMore() ? refinement(formula, in, records.get(SECTION, first + BRANCHES)) : null;
    int last = first + PRECISE;
    PreciseSolution precise =
        records.has(SECTION, last) ? precise(formula, records.get(SECTION, last)) : null;
    CoreState state = new CoreState(order, ranked[0], turn, refinement, precise);
    return new Core(formula, inputs, state, null);
  }

  private static CoreFormula formula(Node[] inputs, ByteReader in) {
    int variables = in.below(inputs.length + 1);
    int[][] rows = new int[in.count()][];
    int[] privateInputs = new int[rows.length];
    for (int r = 0; r < rows.length; r++) {
      rows[r] = in.numbers();
      privateInputs[r] = in.below(inputs.length + 1) - 1;
    }
    return new CoreFormula(inputs, variables, rows, privateInputs);
  }

  private static void write(Refinement refinement, ByteWriter out) {
    Search search = refinement.search();
    Probes probes = refinement.probes();
    forEach(search.sums(), sum -> StoredNumbers.write(sum, out));
    out.numbers(probes.levels()).numbers(probes.costs());
    out.numbers(refinement.wanted()).numbers(search.due());
    out.number(search.work()).number(probes.work());
    out.doubleWord(search.logWidth()).doubleWord(probes.logWidth()).flag(search.beyondDoubles());
  }

  private static Refinement refinement(CoreFormula formula, ByteReader in, ByteReader branches) {
    BranchSums<Interval> sums = sums(formula, () -> StoredNumbers.interval(in));
    int[] levels = in.numbers();
    int[] costs = in.numbers();
    int[] wanted = in.numbers();
    int[] due = in.numbers();
    long searchWork = in.number();
    long probeWork = in.number();
    double searchWidth = in.doubleWord();
    Probes probes = new Probes(levels, costs, probeWork, in.doubleWord());
    Search search = new Search(branches(branches), due, sums, in.flag(), searchWork, searchWidth);
    return new Refinement(search, probes, wanted);
  }

  /** Branches are only ever appended, and each has a fixed size, so few pages change. */
  private static ByteWriter branches(Search search) {
    ByteWriter out = new ByteWriter();
    for (Branch branch : search.branches()) {
      out.word((long) branch.parent() << 32 | branch.literal()).word(branch.sides());
      StoredNumbers.write(branch.bound(), out.word((long) branch.level() << 32 | branch.cost()));
    }
    return out;
  }

  private static List<Branch> branches(ByteReader in) {
    List<Branch> branches = new ArrayList<>();
    while (in.hasMore()) {
      long link = in.word();
      int sides = (int) in.word();
      long probe = in.word();
      int parent = (int) (link >> 32);
      int level = (int) (probe >> 32);
      branches.add(
          new Branch(parent, (int) link, sides, StoredNumbers.interval(in), level, (int) probe));
    }
    return branches;
  }

  private static ByteWriter precise(PreciseSolution precise) {
    ByteWriter out = new ByteWriter().number(precise.precision().bits()).number(precise.bytes());
    forEach(precise.sums(), sum -> StoredNumbers.write(sum, out));
    out.number(precise.waiting().size());
    precise.waiting().forEach(out::numbers);
    return out;
  }

  private static PreciseSolution precise(CoreFormula formula, ByteReader in) {
    Precision precision = new Precision(in.integer());
    long bytes = in.number();
    BranchSums<Dyadic> sums = sums(formula, () -> StoredNumbers.dyadic(in));
    return new PreciseSolution(precision, list(in.count(), in::numbers), sums, bytes);
  }

  private static <N> void forEach(BranchSums<N> sums, Consumer<N> out) {
    out.accept(sums.fails());
    sums.plus().forEach(out);
    sums.minus().forEach(out);
  }

  private static <N> BranchSums<N> sums(CoreFormula formula, Supplier<N> in) {
    return new BranchSums<>(
        in.get(), list(formula.inputCount(), in), list(formula.variables(), in));
  }

  private static <T> List<T> list(int count, Supplier<T> in) {
    return IntStream.range(0, count).mapToObj(i -> in.get()).toList();
  }
}
