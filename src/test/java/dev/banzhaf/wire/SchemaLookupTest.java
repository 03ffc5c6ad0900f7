package dev.banzhaf.wire;

import static dev.banzhaf.wire.Samples.EVENT;
import static dev.banzhaf.wire.Samples.failure;
import static dev.banzhaf.wire.Samples.json;
import static dev.banzhaf.wire.Samples.schema;
import static dev.banzhaf.wire.Samples.wire;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.banzhaf.StandInRegistry;
import dev.banzhaf.answer.Event;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Records whose schema is in a context, or is named by a GUID or in a header. */
class SchemaLookupTest {
  private static final String CLAUSES =
      "{'name':'clauses','type':{'type':'array','items':{'type':'array','items':'string'}}}";

  /** Two schemas under which the same bytes are valid, and mean opposite things. */
  private static final String ADDING = withOps("'ADD','REMOVE'");

  private static final String REMOVING = withOps("'REMOVE','ADD'");
  private static final List<List<String>> AB = List.of(List.of("a", "b"));
  private static final Event ADD = Event.of(Event.Op.ADD, AB);
  private static final Event REMOVE = Event.of(Event.Op.REMOVE, AB);
  private static final byte[] WITH_ID_1 =
      Samples.confluent(1, ADDING, json("{'op':'ADD','clauses':[['a','b']]}"));
  private static final byte[] BARE = Arrays.copyOfRange(WITH_ID_1, 5, WITH_ID_1.length);

  @AutoClose private final StandInRegistry registry = new StandInRegistry();
  private final Wire wire = wire(registry.url());

  @Test
  void anIdMeansWhatItDoesInTheContextOfItsTopicsSubject() throws UnreadableException {
    registry.register("other-value", REMOVING);
    registry.register(":.team:events-value", ADDING);

    assertThat(read(wire, null, WITH_ID_1)).isEqualTo(ADD);
    assertThat(wire.decodeEvent("other", new RecordHeaders(), WITH_ID_1)).isEqualTo(REMOVE);
  }

  @ParameterizedTest
  @ValueSource(strings = {"events-value", "Theirs", "events-Theirs"})
  void everySubjectNameStrategyIsReadInTheContextOfTheUrl(String subject)
      throws UnreadableException {
    registry.register(subject, REMOVING);
    assertThat(read(wire, null, WITH_ID_1)).isEqualTo(REMOVE);

    registry.register(":.team:" + subject, ADDING);
    assertThat(read(wire(registry.url() + "/contexts/.team"), null, WITH_ID_1)).isEqualTo(ADD);
    assertThat(read(wire(registry.url() + "/contexts/."), null, WITH_ID_1)).isEqualTo(REMOVE);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        ":.a:events-value :.b:events-value",
        "Theirs :.b:Theirs",
        "Theirs :.b:events-value"
      })
  void anIdThatMayMeanTwoSchemasIsRefused(String subjects) {
    String[] subject = subjects.split(" ");
    registry.register(subject[0], REMOVING);
    registry.register(subject[1], ADDING);

    assertThatThrownBy(() -> read(wire, null, WITH_ID_1))
        .isInstanceOf(UnreadableException.class)
        .hasMessageStartingWith("unknown schema: id 1 means one schema under")
        .hasMessageContainingAll(subject[0], subject[1], "/contexts/NAME");
    registry.actAsVersion7();
    assertThatThrownBy(() -> read(wire, null, WITH_ID_1)).hasMessageContaining("means one schema");
  }

  @Test
  void aCopyInAnotherContextIsNoRivalAndContextsNeedNotBeListed() throws UnreadableException {
    registry.register(":.a:events-value", ADDING);
    registry.register(":.b:events-value", ADDING);
    assertThat(read(wire, null, WITH_ID_1)).isEqualTo(ADD);

    registry.refuse("/contexts", 403);
    assertThat(read(wire(registry.url()), null, WITH_ID_1)).isEqualTo(ADD);
  }

  @Test
  void aReferenceIsInTheContextOfItsSchema() throws UnreadableException {
    registry.register("ops", json("{'type':'enum','name':'Op','symbols':['REMOVE','ADD']}"));
    ObjectNode body = new ObjectMapper().createObjectNode();
    body.put("schema", schema("{'name':'op','type':'Op'}," + CLAUSES));
    body.putArray("references").addObject().put("subject", "ops").put("version", 1);
    registry.register(":.team:events-value", body);
    registry.register(":.team:ops", json("{'type':'enum','name':'Op','symbols':['ADD','REMOVE']}"));

    assertThat(read(wire, null, WITH_ID_1)).isEqualTo(ADD);
    assertThat(read(wire, guid(registry.guid(":.team:events-value", 1)), BARE)).isEqualTo(ADD);
    registry.actAsVersion7();
    assertThat(read(wire(registry.url()), null, WITH_ID_1)).isEqualTo(ADD);

    UUID guid = registry.guid(":.team:events-value", 1);
    registry.refuse("/schemas/guids/" + guid + "/ids", 403);
    assertThat(failure(false, () -> read(wire(registry.url()), guid(guid), BARE))).contains("403");
  }

  @Test
  void theTopicsSubjectIsNeededOnlyWhereThereAreContexts() throws UnreadableException {
    registry.register("Theirs", ADDING);
    registry.forbid("events-value");
    assertThat(read(wire, null, WITH_ID_1)).isEqualTo(ADD);

    registry.register(":.team:events-value", REMOVING);
    assertThat(failure(false, () -> read(wire(registry.url()), null, WITH_ID_1)))
        .contains("subject events-value");
    registry.refuse("/contexts", 403);
    assertThat(failure(false, () -> read(wire(registry.url()), null, WITH_ID_1)))
        .contains("subject events-value");
  }

  @ParameterizedTest
  @ValueSource(ints = {400, 405, 501})
  void aServerThatLacksARouteBlocksNothing(int status) throws UnreadableException {
    registry.register("Theirs", ADDING);
    registry.refuse("/contexts", status);
    registry.refuse("/schemas/guids", status);

    assertThat(read(wire, null, WITH_ID_1)).isEqualTo(ADD);
    assertThatThrownBy(() -> read(wire, null, guid(new UUID(1, 2))))
        .isInstanceOf(UnreadableException.class);
  }

  @Test
  void aHeaderHoldsAGuidOrAnIdAndAGuidMayStandInFront() throws UnreadableException {
    registry.register("events-value", REMOVING);
    byte[] guid = register(":.team:anything", ADDING);
    byte[] prefixed = ByteBuffer.allocate(guid.length + BARE.length).put(guid).put(BARE).array();

    assertThat(read(wire, guid, BARE)).isEqualTo(ADD);
    assertThat(read(wire, null, prefixed)).isEqualTo(ADD);
    assertThat(read(wire, new byte[] {0, 0, 0, 0, 1}, BARE)).isEqualTo(REMOVE);
    RecordHeaders two = new RecordHeaders();
    two.add(Wire.SCHEMA_HEADER, new byte[] {0, 0, 0, 0, 1}).add(Wire.SCHEMA_HEADER, guid);
    assertThat(wire.decodeEvent("events", two, BARE)).as("the last counts").isEqualTo(ADD);
    assertThat(registry.requests()).as("each is asked for once").hasSize(2);
  }

  @Test
  void aHeaderLeftFromAnEarlierValueDoesNotHideAnEvent() throws UnreadableException {
    registry.register("events-value", ADDING);
    byte[] unrelated = register("orders-value", schema("{'name':'price','type':'int'}"));
    Wire noRegistry = new Wire(null);

    assertThat(read(wire, unrelated, WITH_ID_1)).isEqualTo(ADD);
    registry.failWith(403, "{}");
    for (Format format : Format.values()) {
      byte[] value = noRegistry.eventEncoder(format, "events").encode(EVENT);
      assertThat(read(wire(registry.url()), unrelated, value)).isEqualTo(EVENT);
      assertThat(read(noRegistry, unrelated, value)).isEqualTo(EVENT);
    }
  }

  @Test
  void whatAHeaderCannotNameIsRefusedAndAnOutageIsNot() {
    registry.register("events-value", ADDING);
    byte[] unknown = guid(new UUID(1, 2));

    assertThatThrownBy(() -> read(wire, unknown, WITH_ID_1))
        .hasMessage(
            "unknown schema: the registry has no schema with GUID"
                + " 00000000-0000-0001-0000-000000000002 (by the header __value_schema_id)");
    assertThatThrownBy(() -> read(new Wire(null), unknown, BARE))
        .hasMessageContainingAll("unknown schema", "--schema-registry-url", "__value_schema_id");
    assertThatThrownBy(() -> read(wire, new byte[] {1, 2}, BARE))
        .hasMessageContainingAll("GUID of 16 bytes", "01 02", "__value_schema_id");
    registry.refuse("/schemas/guids", 404);
    assertThatThrownBy(() -> read(wire, unknown, BARE))
        .isInstanceOf(UnreadableException.class)
        .hasMessageStartingWith("unknown schema: the registry is too old");
    registry.failWith(404, "<html>no such upstream</html>");
    assertThat(failure(true, () -> read(wire, unknown, BARE))).contains("HTTP 404");
  }

  private byte[] register(String subject, String schema) {
    return guid(registry.guid(subject, registry.register(subject, schema)));
  }

  private static byte[] guid(UUID guid) {
    ByteBuffer bytes = ByteBuffer.allocate(17).put((byte) 1);
    return bytes
        .putLong(guid.getMostSignificantBits())
        .putLong(guid.getLeastSignificantBits())
        .array();
  }

  /** A header with a null value counts as none. */
  private static Event read(Wire wire, byte[] header, byte[] value) throws UnreadableException {
    return wire.decodeEvent("events", new RecordHeaders().add(Wire.SCHEMA_HEADER, header), value);
  }

  private static String withOps(String symbols) {
    return schema(
        "{'name':'op','type':{'type':'enum','name':'Op','symbols':[" + symbols + "]}}," + CLAUSES);
  }
}
