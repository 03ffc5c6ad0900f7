package dev.banzhaf.web;

import dev.banzhaf.answer.Update;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Which answers a request wants, and which page of them.
 *
 * @param search text in the answer's id or its leading fact, in any letter case
 * @param query the part of the id before its first slash; empty for ids that have none
 */
record Selection(
    String search,
    @Nullable String query,
    Update.@Nullable Status status,
    Sort sort,
    Order order,
    long start,
    int limit) {
  static final int MAX_LIMIT = 200;
  private static final int DEFAULT_LIMIT = 50;

  enum Sort {
    ANSWER,
    STATUS,
    FACTS,
    CLAUSES,
    LEADER,
    SHARE,
    RESULT
  }

  enum Order {
    ASC,
    DESC
  }

  static Selection of(Parameters parameters) {
    List<Update.Status> current =
        List.of(Update.Status.REFINING, Update.Status.SETTLED, Update.Status.LIMIT);
    return new Selection(
        Objects.requireNonNullElse(parameters.text("search"), ""),
        parameters.text("query"),
        parameters.choice("status", current).orElse(null),
        parameters.choice("sort", List.of(Sort.values())).orElse(Sort.ANSWER),
        parameters.choice("order", List.of(Order.values())).orElse(Order.ASC),
        parameters.number("start", 0, Integer.MAX_VALUE).orElse(0),
        (int) parameters.number("limit", 1, MAX_LIMIT).orElse(DEFAULT_LIMIT));
  }
}
