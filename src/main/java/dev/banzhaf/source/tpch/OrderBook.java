package dev.banzhaf.source.tpch;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.KeyedEvent;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * A TPC-H database that holds a window of the generated orders. As in TPC-H's refresh functions,
 * new orders come and old ones go, with their line items. The window moves in a circle, so it can
 * run for ever at one size.
 */
public final class OrderBook {
  /** TPC-H's scale factor. This one gives 7,500 orders. */
  static final double SCALE = 0.005;

  /** Enough that the hard query takes about ten rounds, wherever the window stands. */
  private static final int OPEN_ORDERS = 1_500;

  /** One order inserted and one deleted, by their facts, and the events that follow. */
  public record Change(String inserted, String deleted, List<KeyedEvent> events) {}

  private final List<Sale> sales;
  private final int open;
  private final Map<String, Integer> clauseCounts = new HashMap<>();
  private int oldest;

  public OrderBook() {
    this(Sale.generate(SCALE), OPEN_ORDERS);
  }

  OrderBook(List<Sale> sales, int open) {
    this.sales = sales;
    this.open = open;
    lineages(window()).forEach((answer, clauses) -> clauseCounts.put(answer, clauses.size()));
  }

  /** The whole lineage of every answer that holds now. */
  public List<KeyedEvent> snapshot() {
    List<KeyedEvent> events = new ArrayList<>();
    lineages(window())
        .forEach(
            (answer, clauses) ->
                events.add(new KeyedEvent(answer, Event.of(Event.Op.REPLACE, clauses))));
    return events;
  }

  /** Tombstones for the answers that do not hold now, but that an earlier run may have left. */
  public List<KeyedEvent> leftovers() {
    return lineages(sales).keySet().stream()
        .filter(answer -> !clauseCounts.containsKey(answer))
        .map(answer -> new KeyedEvent(answer, null))
        .toList();
  }

  /** Inserts the next order and deletes the oldest. */
  public Change next() {
    Sale inserted = sales.get((oldest + open) % sales.size());
    Sale deleted = sales.get(oldest);
    oldest = (oldest + 1) % sales.size();
    List<KeyedEvent> events = new ArrayList<>();
    lineages(List.of(inserted))
        .forEach(
            (answer, clauses) -> {
              clauseCounts.merge(answer, clauses.size(), Integer::sum);
              events.add(new KeyedEvent(answer, Event.of(Event.Op.ADD, clauses)));
            });
    List<String> gone = List.of(deleted.orderFact());
    Event deletion = new Event(Event.Op.DELETE_FACTS, List.of(), List.of(), gone, 1, false, null);
    lineages(List.of(deleted))
        .forEach(
            (answer, clauses) -> {
              clauseCounts.merge(answer, -clauses.size(), Integer::sum);
              boolean vanished = clauseCounts.remove(answer, 0);
              events.add(new KeyedEvent(answer, vanished ? null : deletion));
            });
    return new Change(inserted.orderFact(), deleted.orderFact(), events);
  }

  private List<Sale> window() {
    List<Sale> turned = new ArrayList<>(sales);
    Collections.rotate(turned, -oldest);
    return turned.subList(0, open);
  }

  private static Map<String, List<List<String>>> lineages(List<Sale> sales) {
    Map<String, List<List<String>>> lineages = new TreeMap<>();
    for (Sale sale : sales) {
      for (DemoQuery query : DemoQuery.values()) {
        query.derive(
            sale,
            (answer, clause) ->
                lineages.computeIfAbsent(answer, a -> new ArrayList<>()).add(clause));
      }
    }
    return lineages;
  }
}
