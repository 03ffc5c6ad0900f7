package dev.banzhaf.source.sql.rewrite;

import java.util.List;

/**
 * What the user says of a query's facts, with names spelled as in SQL.
 *
 * @param keys each {@code TABLE=COLUMN,...}, in place of that table's primary key
 * @param labels each {@code TABLE=COLUMN,...}, to be shown in the ids of that table's facts
 * @param chances each {@code TABLE=COLUMN}, which holds the chances of that table's rows
 * @param exogenous the tables whose rows are taken as always present
 * @param freeze whether a subquery that has no lineage is held at its value, or refused
 */
public record Options(
    List<String> keys,
    List<String> labels,
    List<String> chances,
    List<String> exogenous,
    boolean freeze) {}
