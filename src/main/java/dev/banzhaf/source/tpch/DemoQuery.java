package dev.banzhaf.source.tpch;

import java.util.List;
import java.util.function.BiConsumer;

/**
 * The demo's queries. Each joins orders, so an order brings its own clauses and takes them away.
 */
public enum DemoQuery {
  /** Hierarchical: customer joined with orders. */
  URGENT_ORDERS(
      "urgent-orders",
      "BUILDING",
      "Which market segments have a customer with an urgent order?",
      "The more urgent orders a customer has, the more the answer rests on that customer.") {
    @Override
    void derive(Sale sale, BiConsumer<String, List<String>> clauses) {
      if (sale.order().getOrderPriority().equals("1-URGENT")) {
        clauses.accept(
            answer(sale.customer().getMarketSegment()),
            List.of(sale.customerFact(), sale.orderFact()));
      }
    }
  },

  /** The joins of TPC-H's query 5. */
  LOCAL_TRADE(
      "local-trade",
      "GERMANY",
      "In which European nations does a customer buy from a supplier of the same nation?",
      "Every such sale needs the nation's own row, so it leads; then come the busiest suppliers.") {
    @Override
    void derive(Sale sale, BiConsumer<String, List<String>> clauses) {
      String nation = sale.nation().getName();
      for (Sale.Line line : sale.lines()) {
        if (sale.nation().getRegionKey() == EUROPE && line.nation().getName().equals(nation)) {
          clauses.accept(
              answer(nation),
              List.of(
                  "nation:" + nation,
                  sale.customerFact(),
                  sale.orderFact(),
                  line.itemFact(),
                  line.supplierFact()));
        }
      }
    }
  },

  /** The joins of TPC-H's query 7. Customers and suppliers form a dense web, which is hard. */
  AIR_FREIGHT(
      "air-freight",
      "ASIA",
      "Does a customer in Asia get goods from a supplier by air?",
      "Those with the most air shipments lead. Their tangled web takes several rounds to rank.") {
    @Override
    void derive(Sale sale, BiConsumer<String, List<String>> clauses) {
      for (Sale.Line line : sale.lines()) {
        if (sale.nation().getRegionKey() == ASIA && line.item().getShipMode().endsWith("AIR")) {
          clauses.accept(
              answer("ASIA"),
              List.of(sale.customerFact(), sale.orderFact(), line.itemFact(), line.supplierFact()));
        }
      }
    }
  };

  // Keys of TPC-H's table of regions.
  private static final int ASIA = 2;
  private static final int EUROPE = 3;

  private final String id;
  private final String example;
  private final String question;
  private final String reading;

  DemoQuery(String id, String example, String question, String reading) {
    this.id = id;
    this.example = example;
    this.question = question;
    this.reading = reading;
  }

  /** Gives each clause that this order adds, with its answer's id. */
  abstract void derive(Sale sale, BiConsumer<String, List<String>> clauses);

  String answer(String row) {
    return id + "/" + row;
  }

  /** The query's part of its answers' ids. */
  public String id() {
    return id;
  }

  /** The id of the one answer to show where there is no room for all. */
  public String example() {
    return answer(example);
  }

  /** What it asks, in a sentence. */
  public String question() {
    return question;
  }

  /** Why its leading facts lead. */
  public String reading() {
    return reading;
  }
}
