/**
 * The HTTP server: probes, metrics, and the dashboard with its read-only API. The dashboard is an
 * ordinary read-committed subscriber of the output topics. It may use {@code stream}'s clients,
 * {@code wire} and {@code answer}'s records; it never touches the processor or its stores, and
 * writes nothing to Kafka.
 *
 * <p>Each output topic has a {@code TopicMirror}, which fills a sink: {@code AnswerTable} from the
 * top-k topic, {@code RejectLog} from the rejects, and {@code RoundIndex} from the updates. {@code
 * Api} answers from those. An update goes out as {@code wire} writes it, so a new field of one
 * needs no change here, unless the list of answers or the chart is to show it.
 */
@Internal
package dev.banzhaf.web;

import dev.banzhaf.internal.Internal;
