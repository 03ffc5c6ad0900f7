package dev.banzhaf.engine;

import java.util.List;

/**
 * Carries out a {@link ContractionPlan} in some arithmetic. The pass up gives the chance Q that no
 * row holds. The pass back down gives each table's adjoint, the derivative of Q by each of its
 * cells. A variable's adjoint is Q with it absent and with it present, so one pass serves every
 * input.
 */
abstract sealed class Tables permits FlatTables, DyadicTables {
  final ContractionPlan plan;
  final CoreFormula formula;
  final Agenda agenda;

  /**
   * @param none the chance that no row holds
   * @param drops for each input, that chance with it absent less that with it present
   */
  record Solution<N>(N none, List<N> drops) {}

  Tables(ContractionPlan plan, Agenda agenda) {
    this.plan = plan;
    this.formula = plan.formula;
    this.agenda = agenda;
  }

  /** Sets a row's table to 1, and its last cell to the chance that its private input fails. */
  abstract void setRow(int table, int own);

  abstract void setVariable(int table, int variable);

  abstract void setOne(int table);

  /**
   * Sets each cell of c to the sum of a times b over the cells of their union that fall on it. The
   * masks say which of the union's bits each has.
   */
  abstract void contract(int c, int maskC, int a, int maskA, int b, int maskB, int bits);

  final void run() {
    int rows = formula.rows.length;
    int products = plan.productCount();
    if (rows == 0) {
      agenda.then(() -> setOne(plan.root));
    }
    agenda.each(rows, r -> setRow(r, formula.own[r]));
    agenda.each(
        plan.variables.size(),
        i -> setVariable(rows + plan.variables.get(i), plan.variables.get(i)));
    agenda.each(
        products,
        p ->
            contract(
                plan.result(p),
                plan.mask(p, 2),
                plan.factor(p, 0),
                plan.mask(p, 0),
                plan.factor(p, 1),
                plan.mask(p, 1),
                plan.unionBits(p)));
    agenda.then(() -> setOne(adjoint(plan.root)));
    agenda.each(2 * products, i -> passBack(products - 1 - i / 2, i % 2));
  }

  final int adjoint(int table) {
    return plan.bits.size() + table;
  }

  final int size(int table) {
    return 1 << plan.bits.get(table < plan.bits.size() ? table : table - plan.bits.size());
  }

  final int start(int table) {
    int tables = plan.bits.size();
    return table < tables
        ? plan.offset.get(table)
        : (int) plan.cells + plan.offset.get(table - tables);
  }

  final int last(int table) {
    return start(table) + size(table) - 1;
  }

  private void passBack(int product, int side) {
    int factor = plan.factor(product, side);
    if (factor >= formula.rows.length || formula.own[factor] != CoreFormula.NO_INPUT) {
      contract(
          adjoint(factor),
          plan.mask(product, side),
          adjoint(plan.result(product)),
          plan.mask(product, 2),
          plan.factor(product, 1 - side),
          plan.mask(product, 1 - side),
          plan.unionBits(product));
    }
  }
}
