package dev.banzhaf.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;

/**
 * A name under which the registry keeps schemas. Outside the default context it is written as
 * {@code :.team:name}.
 *
 * @param context starts with a dot, as {@code .team} does
 */
record Subject(String context, String name) {
  static final String DEFAULT_CONTEXT = ".";

  static Subject ofTopic(String topic) {
    return new Subject(DEFAULT_CONTEXT, topic + "-value");
  }

  static Subject of(String text) {
    int end = text.startsWith(":.") ? text.indexOf(':', 1) : -1;
    return new Subject(end < 0 ? DEFAULT_CONTEXT : text.substring(1, end), text.substring(end + 1));
  }

  /** This name in another context, unless it has one of its own. */
  Subject within(String other) {
    return context.equals(DEFAULT_CONTEXT) ? new Subject(other, name) : this;
  }

  /** Whether it is named after a topic alone, as by the default strategy. */
  boolean isOfATopic() {
    return name.endsWith("-value") || name.endsWith("-key");
  }

  String encoded() {
    return URLEncoder.encode(toString(), UTF_8).replace("+", "%20");
  }

  String path() {
    return "/subjects/" + encoded();
  }

  @Override
  public String toString() {
    return context.equals(DEFAULT_CONTEXT) ? name : ":" + context + ":" + name;
  }
}
