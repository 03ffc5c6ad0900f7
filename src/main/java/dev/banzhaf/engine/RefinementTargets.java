package dev.banzhaf.engine;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Works out which bounds keep a goal unsettled, and gives their cores a turn. A fact that is proven
 * out, or tight enough, asks for nothing.
 */
final class RefinementTargets {
  /** An order may not need Q at all, but a power that is looser than this tells people little. */
  private static final double READABLE = 2;

  private final StoppingRule aim;
  private final Agenda agenda;
  private final Map<Core, BitSet> inputs = new LinkedHashMap<>();
  private boolean chances;

  RefinementTargets(Node root, TopK survey, StoppingRule aim, Agenda agenda) {
    this.aim = aim;
    this.agenda = agenda;
    chances = survey.crossesFrames || !aim.byOrder();
    agenda.each(survey.failing, this::want);
    if (aim.byOrder()) {
      wantRivals(survey);
    }
    agenda.then(
        () -> {
          chances |= inputs.isEmpty();
          if (chances) {
            wantChances(root);
          }
        });
  }

  void commit(DTree tree) {
    inputs.forEach(
        (core, wanted) -> {
          Refinement state = Refinement.of(core);
          state.wanted = wanted.stream().toArray();
          core.refinement = state;
          core.turn = state.nextTurn(core.layout.cells());
          tree.changed(core);
        });
  }

  /** The facts that may exceed the weakest one ahead of them. */
  private void wantRivals(TopK survey) {
    List<Candidate> candidates = survey.candidates;
    Candidate[] weakest = {candidates.get(0), candidates.get(0)};
    agenda.each(
        candidates.size(),
        i -> {
          Candidate candidate = candidates.get(i);
          if (threatens(candidate, weakest[0]) || threatens(candidate, weakest[1])) {
            want(candidate);
          }
          if (i < survey.listed) {
            weakest[0] = candidate.range.lo() < weakest[0].range.lo() ? candidate : weakest[0];
            weakest[1] = floor(candidate) < floor(weakest[1]) ? candidate : weakest[1];
          }
          agenda.spend(16);
        });
  }

  private static long floor(Candidate candidate) {
    return candidate.floorIn(candidate.place.frame());
  }

  private boolean threatens(Candidate candidate, Candidate ahead) {
    long allowed = Real.times(ahead.floorIn(candidate.place.frame()), aim.factor(), false);
    return candidate.group != ahead.group && candidate.range.hi() > allowed;
  }

  private void want(Candidate candidate) {
    Core core = candidate.place.core();
    double own = 0;
    if (core != null && !core.bounds.solved) {
      own = core.bounds.gains[candidate.place.input()].width();
      if (own > aim.width() * (aim.byOrder() ? 0.25 : 0.5)) {
        BitSet wanted = inputs.computeIfAbsent(core, key -> new BitSet());
        wanted.set(candidate.place.input());
        if (core.fails.width() > READABLE) {
          wanted.set(core.children().length);
        }
      }
    }
    double net =
        new Interval(Math.min(floor(candidate), candidate.range.hi()), candidate.range.hi())
            .width();
    chances |= net < 64 && net - own > aim.width() / 2 + own / 8;
    agenda.spend(24);
  }

  private void wantChances(Node root) {
    List<Node> queue = new ArrayList<>(List.of(root));
    agenda.each(
        queue,
        node -> {
          if (node instanceof Core core) {
            inputs.computeIfAbsent(core, key -> new BitSet()).set(core.children().length);
            agenda.spend(16);
            return;
          }
          for (Node child : node.children()) {
            if (child.census.open() > 0) {
              queue.add(child);
            }
          }
          agenda.spend(node.children().length);
        });
  }
}
