/**
 * All that is asked of SQLite and PostgreSQL. A {@code Database} is an address, a {@code
 * ReadTransaction} is one unchanging view of its rows, and a {@code Catalog} tells what a name
 * means there.
 *
 * <p>A lineage is right only if the query reads no row but those of the tables that it names. So a
 * catalog refuses what could read others unseen: a virtual table, a row-level policy, or a function
 * with a query of its own. No exception of a driver leaves this package, as it may hold a password.
 */
@Internal
package dev.banzhaf.source.sql.database;

import dev.banzhaf.internal.Internal;
