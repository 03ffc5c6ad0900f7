/**
 * Events and updates as bytes: plain JSON, single-object Avro and the Confluent wire format, with a
 * small client for the schema registry. It checks a record's shape; what the values may be is for
 * {@code answer} to say. It talks to no broker.
 */
@Internal
package dev.banzhaf.wire;

import dev.banzhaf.internal.Internal;
