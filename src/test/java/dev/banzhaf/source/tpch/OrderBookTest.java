package dev.banzhaf.source.tpch;

import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.engine.Effort;
import dev.banzhaf.engine.IncrementalSolver;
import dev.banzhaf.engine.Policy;
import dev.banzhaf.engine.Ranking;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class OrderBookTest {
  private static final List<Sale> SALES = Sale.generate(OrderBook.SCALE);

  @Test
  void rowsAreJoinedOnTheirKeys() {
    assertThat(SALES).hasSize((int) (1_500_000 * OrderBook.SCALE));
    for (Sale sale : SALES) {
      assertThat(sale.customer().getCustomerKey()).isEqualTo(sale.order().getCustomerKey());
      assertThat(sale.nation().getNationKey()).isEqualTo(sale.customer().getNationKey());
      assertThat(sale.lines())
          .hasSizeBetween(1, 7)
          .allMatch(line -> line.supplier().getSupplierKey() == line.item().getSupplierKey())
          .allMatch(line -> line.nation().getNationKey() == line.supplier().getNationKey());
    }
  }

  @Test
  void changesLeadToTheLineageOfTheOrdersThatAreLeft() {
    OrderBook book = new OrderBook(SALES.subList(0, 300), 20);
    Map<String, Set<List<String>>> live = apply(book.snapshot(), new HashMap<>());
    int tombstones = 0;

    for (int i = 0; i < 700; i++) {
      List<KeyedEvent> events = book.next().events();
      tombstones += (int) events.stream().filter(keyed -> keyed.event() == null).count();
      assertThat(apply(events, live)).isEqualTo(apply(book.snapshot(), new HashMap<>()));
    }

    assertThat(tombstones).isPositive();
  }

  @Test
  void aNewRunClearsWhatAnEarlierOneLeft() {
    OrderBook earlier = new OrderBook(SALES.subList(0, 300), 20);
    OrderBook later = new OrderBook(SALES.subList(0, 300), 20);
    Map<String, Set<List<String>>> live = apply(earlier.snapshot(), new HashMap<>());

    for (int i = 0; i < 300; i++) {
      Map<String, Set<List<String>>> left = new HashMap<>(apply(earlier.next().events(), live));
      assertThat(apply(later.snapshot(), apply(later.leftovers(), left)))
          .isEqualTo(apply(later.snapshot(), new HashMap<>()));
    }
  }

  @Test
  void oneRoundSettlesAllButTheHardQuery() {
    List<String> unsettled = new ArrayList<>();
    for (KeyedEvent keyed : new OrderBook().snapshot()) {
      IncrementalSolver tree = new IncrementalSolver();
      tree.lineage().replace(keyed.event().clauses(), List.of(), Map.of());
      if (tree.refine(Policy.DEFAULT, Effort.DEFAULT).progress() != Ranking.Progress.SETTLED) {
        unsettled.add(keyed.answer());
      }
    }

    assertThat(unsettled).containsExactly(DemoQuery.AIR_FREIGHT.example());
  }

  private static Map<String, Set<List<String>>> apply(
      List<KeyedEvent> events, Map<String, Set<List<String>>> live) {
    for (KeyedEvent keyed : events) {
      Event event = keyed.event();
      if (event == null || event.op() == Event.Op.REPLACE) {
        live.remove(keyed.answer());
      }
      if (event != null) {
        Set<List<String>> clauses = live.computeIfAbsent(keyed.answer(), a -> new HashSet<>());
        clauses.addAll(event.clauses());
        clauses.removeIf(clause -> !Collections.disjoint(clause, event.facts()));
      }
    }
    return live;
  }
}
