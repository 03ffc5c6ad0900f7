package dev.banzhaf.stream.client;

/**
 * The names of one deployment.
 *
 * @param prefix goes in front of every name as it is
 * @param events the input topic, which deployments may share
 */
public record Topics(String prefix, String events) {
  /** The name of the state store, which is part of its topic's name. */
  public static final String STORE = "answers";

  /** What a topic is for. */
  public enum Role {
    INPUT,
    CHANGELOG,
    UPDATES,
    TOP_K,
    REJECTS;

    public String topic(Topics topics) {
      return switch (this) {
        case INPUT -> topics.events();
        case CHANGELOG -> topics.changelog();
        case UPDATES -> topics.updates();
        case TOP_K -> topics.topK();
        case REJECTS -> topics.rejects();
      };
    }
  }

  /** Kafka allows 249 characters, and Streams adds to the application id for its changelogs. */
  private static final int MAX_PREFIX = 150;

  /** Refuses a name that Kafka would refuse, with an {@link IllegalArgumentException}. */
  public Topics {
    requireName("a topic prefix", prefix, 0, MAX_PREFIX);
    requireName("the input topic", events, 1, 249);
    if (events.matches(
        "\\.\\.?|\\Q" + prefix + "\\E(attribution-(updates|topk)|lineage-rejects)")) {
      throw new IllegalArgumentException("the input topic cannot be " + events);
    }
  }

  public static Topics of(String prefix) {
    return new Topics(prefix, prefix + "lineage-events");
  }

  public static Topics of(String prefix, String inputTopic) {
    return new Topics(prefix, inputTopic);
  }

  public String updates() {
    return prefix + "attribution-updates";
  }

  public String topK() {
    return prefix + "attribution-topk";
  }

  public String rejects() {
    return prefix + "lineage-rejects";
  }

  /** Also the name of the processor's consumer group. */
  public String applicationId() {
    return prefix + "banzhaf-streams";
  }

  /** The name that Kafka Streams gives the store's topic. */
  public String changelog() {
    return applicationId() + "-" + STORE + "-changelog";
  }

  private static void requireName(String what, String name, int min, int max) {
    if (!name.matches("[A-Za-z0-9._-]{" + min + "," + max + "}")) {
      throw new IllegalArgumentException(
          "%s must be %s to %s of the characters a-z A-Z 0-9 . _ -, not '%s'"
              .formatted(what, min, max, name));
    }
  }
}
