package dev.banzhaf.engine.elimination;

import dev.banzhaf.engine.work.Agenda;
import dev.banzhaf.engine.work.IntList;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * Carries out a {@link ContractionPlan} in some arithmetic.
 *
 * <p>The pass up gives the chance Q that no row holds. The pass back down gives each table's
 * <em>adjoint</em>: the derivative of Q by each of its cells. Q is linear in every table. So if c =
 * a * b, the adjoint of a is the adjoint of c times b, which is one more {@link Product}.
 *
 * <p>A variable's table is its two chances (q, p), and Q = q * Q[x=0] + p * Q[x=1]. Its adjoint is
 * therefore (Q[x=0], Q[x=1]), and their difference is its drop. One pass serves every input.
 */
abstract sealed class Tables permits FlatTables, DyadicTables {
  final ContractionPlan plan;
  final CoreFormula formula;
  final Agenda agenda;

  Tables(ContractionPlan plan, Agenda agenda) {
    this.plan = plan;
    this.formula = plan.formula;
    this.agenda = agenda;
  }

  /** Sets a row's table to 1, and its last cell to the chance that its private input fails. */
  abstract void setRow(int table, int privateInput);

  abstract void setVariable(int table, int variable);

  abstract void setOne(int table);

  abstract void contract(Product product);

  /** Both passes. */
  final void run() {
    int rows = formula.rowCount();
    List<Product> products = plan.products;
    IntList variables = plan.variables;
    if (rows == 0) {
      agenda.then(() -> setOne(plan.root()));
    }
    agenda.each(rows, r -> setRow(r, formula.privateInput(r)));
    agenda.each(variables.size(), i -> setVariable(rows + variables.get(i), variables.get(i)));
    agenda.each(products.size(), i -> contract(products.get(i)));
    agenda.then(() -> setOne(adjoint(plan.root())));
    agenda.eachBackward(2 * products.size(), i -> passBack(products.get(i / 2), i % 2 == 1));
  }

  /** Is shown an input, and the adjoint table that holds its drop. */
  interface DropReader {
    void read(int input, int adjoint);
  }

  /** A private input's drop is the last cell of that table. */
  final void readPrivateInputs(int units, DropReader reader) {
    agenda.eachIf(
        formula.rowCount(),
        formula::hasPrivateInput,
        r -> {
          reader.read(formula.privateInput(r), adjoint(r));
          agenda.spend(units);
        });
  }

  /** A variable's drop is the first cell of that table, less the last. */
  final void readVariables(int units, DropReader reader) {
    IntList all = plan.variables;
    int rows = formula.rowCount();
    agenda.each(all.size(), units, i -> reader.read(all.get(i), adjoint(rows + all.get(i))));
  }

  /** A drop for each input. Those in no row keep this one. */
  final <N> List<N> drops(N zero) {
    return new ArrayList<>(Collections.nCopies(formula.inputCount(), zero));
  }

  final int adjoint(int table) {
    return plan.arities.size() + table;
  }

  final int size(int table) {
    return 1 << plan.arities.get(table < adjoint(0) ? table : table - adjoint(0));
  }

  final int start(int table) {
    boolean plain = table < adjoint(0);
    return (plain ? 0 : (int) plan.cells()) + plan.offset.get(plain ? table : table - adjoint(0));
  }

  final int last(int table) {
    return start(table) + size(table) - 1;
  }

  /** Gives one factor of a product its adjoint, unless no input's drop depends on that. */
  private void passBack(Product p, boolean left) {
    int factor = left ? p.left() : p.right();
    if (factor >= formula.rowCount() || formula.hasPrivateInput(factor)) {
      contract(back(p, left));
    }
  }

  /** The product that gives one factor of another its adjoint. */
  final Product back(Product p, boolean left) {
    int factor = left ? p.left() : p.right();
    int mask = left ? p.leftMask() : p.rightMask();
    int other = left ? p.right() : p.left();
    int otherMask = left ? p.rightMask() : p.leftMask();
    int above = adjoint(p.result());
    return new Product(adjoint(factor), mask, above, p.resultMask(), other, otherMask, p.arity());
  }
}
