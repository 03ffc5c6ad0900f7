package dev.banzhaf.engine;

import dev.banzhaf.engine.Refinement.Branch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Stores a core in up to four records, so that the parts that change often do not shift the parts
 * that do not. Tables are never stored.
 */
@SuppressWarnings("EnumOrdinal") // the order of the constants is part of the stored format
final class CoreStore {
  private static final PagedRecords.Section SECTION = PagedRecords.Section.CORES;
  private static final int RECORDS = 4;
  private static final int ROWS = 0;
  private static final int BOUNDS = 1;
  private static final int BRANCHES = 2;
  private static final int SHARPENING = 3;

  private CoreStore() {}

  static void save(Core core, PagedRecords shelf) {
    CoreFormula formula = core.formula;
    ByteWriter out = new ByteWriter().number(formula.shared).number(formula.rows.length);
    for (int r = 0; r < formula.rows.length; r++) {
      out.numbers(formula.rows[r]).number(formula.own[r] + 1L);
    }
    shelf.put(SECTION, RECORDS * core.id + ROWS, out);
    saveProgress(core, shelf);
  }

  static void remove(Core core, PagedRecords shelf) {
    for (int record = 0; record < RECORDS; record++) {
      shelf.remove(SECTION, RECORDS * core.id + record);
    }
  }

  static void saveProgress(Core core, PagedRecords shelf) {
    int first = RECORDS * core.id;
    CoreBounds bounds = core.bounds;
    ByteWriter out = new ByteWriter().number(core.turn.ordinal()).flag(bounds.solved);
    out.numbers(core.layout.order())
        .fraction(core.layout.cells())
        .fraction(core.layout.freshCells());
    out.range(bounds.fails).range(bounds.holds);
    for (Interval gain : bounds.gains) {
      out.range(gain);
    }
    Refinement state = core.refinement;
    if (state == null) {
      shelf.remove(SECTION, first + BRANCHES);
    } else {
      write(state, out);
      shelf.put(SECTION, first + BRANCHES, branches(state));
    }
    shelf.put(SECTION, first + BOUNDS, out);
    PreciseSolution sharpening = core.sharpening;
    if (sharpening != null) {
      ByteWriter sharp = new ByteWriter().number(sharpening.bits()).number(sharpening.bytes());
      write(sharpening.sums(), sharp::dyadic);
      sharp.number(sharpening.waiting().size());
      sharpening.waiting().forEach(sharp::numbers);
      shelf.put(SECTION, first + SHARPENING, sharp);
    }
  }

  static Core load(int id, Node[] inputs, PagedRecords shelf) {
    int first = RECORDS * id;
    CoreFormula formula = formula(inputs, shelf.get(SECTION, first + ROWS));
    ByteReader in = shelf.get(SECTION, first + BOUNDS);
    Core.Turn turn = in.oneOf(Core.Turn.values());
    boolean solved = in.flag();
    EliminationOrder layout = new EliminationOrder(in.numbers(), in.fraction(), in.fraction());
    Interval fails = in.range();
    Interval holds = in.range();
    Interval[] gains = read(inputs.length, in::range).toArray(new Interval[0]);
    CoreBounds[] bounds = new CoreBounds[1];
    Agenda.finish(
        agenda ->
            CoreBounds.ranked(
                inputs, fails, holds, gains, solved, agenda, found -> bounds[0] = found));
    int facts = Arrays.stream(inputs).mapToInt(input -> input.factCount).sum();
    Core core = new Core(formula, facts, layout, bounds[0], turn);
    for (Node input : inputs) {
      input.parent = core;
    }
    if (in.hasMore()) {
      core.refinement = refinement(formula, in, shelf.get(SECTION, first + BRANCHES));
    }
    if (shelf.has(SECTION, first + SHARPENING)) {
      ByteReader sharp = shelf.get(SECTION, first + SHARPENING);
      int bits = sharp.integer();
      long bytes = sharp.number();
      BranchSums<Dyadic> sums = sums(formula, sharp::dyadic);
      core.sharpening =
          new PreciseSolution(bits, read(sharp.length(), sharp::numbers), sums, bytes);
    }
    core.recount();
    return core;
  }

  private static CoreFormula formula(Node[] inputs, ByteReader in) {
    int shared = in.below(inputs.length + 1);
    int[][] rows = new int[in.length()][];
    int[] own = new int[rows.length];
    for (int r = 0; r < rows.length; r++) {
      rows[r] = in.numbers();
      own[r] = in.below(inputs.length + 1) - 1;
    }
    return new CoreFormula(inputs, shared, rows, own);
  }

  private static void write(Refinement state, ByteWriter out) {
    write(state.sums, out::range);
    out.numbers(state.levels)
        .numbers(state.costs)
        .numbers(state.wanted)
        .numbers(state.due.toArray());
    out.number(state.searchUnits).number(state.probeUnits);
    out.fraction(state.searchWidth).fraction(state.probeWidth).flag(state.rough);
  }

  /** Branches are only ever appended, and each has a fixed size, so few pages change. */
  private static ByteWriter branches(Refinement state) {
    ByteWriter out = new ByteWriter();
    for (Branch branch : state.branches) {
      out.word((long) branch.parent << 32 | branch.literal).word(branch.sides);
      out.word((long) branch.level << 32 | branch.cost).range(branch.bound);
    }
    return out;
  }

  private static Refinement refinement(CoreFormula formula, ByteReader in, ByteReader branches) {
    Refinement state = new Refinement(formula);
    state.sums = sums(formula, in::range);
    state.levels = in.numbers();
    state.costs = in.numbers();
    state.wanted = in.numbers();
    state.due = IntList.of(in.numbers());
    state.searchUnits = in.number();
    state.probeUnits = in.number();
    state.searchWidth = in.fraction();
    state.probeWidth = in.fraction();
    state.rough = in.flag();
    state.branches.clear();
    while (branches.hasMore()) {
      long link = branches.word();
      Branch branch = new Branch((int) (link >> 32), (int) link);
      branch.sides = (int) branches.word();
      long effort = branches.word();
      branch.level = (int) (effort >> 32);
      branch.cost = (int) effort;
      branch.bound = branches.range();
      state.branches.add(branch);
    }
    return state;
  }

  private static <N> void write(BranchSums<N> sums, Consumer<N> out) {
    out.accept(sums.none());
    sums.plus().forEach(out);
    sums.minus().forEach(out);
  }

  private static <N> BranchSums<N> sums(CoreFormula formula, Supplier<N> in) {
    return new BranchSums<>(in.get(), read(formula.inputs.length, in), read(formula.shared, in));
  }

  private static <T> List<T> read(int count, Supplier<T> in) {
    List<T> items = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      items.add(in.get());
    }
    return items;
  }
}
