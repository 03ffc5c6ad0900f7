package dev.banzhaf.answer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.engine.Effort;
import dev.banzhaf.engine.Goal;
import dev.banzhaf.engine.Policy;
import dev.banzhaf.wire.UpdateJson;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PagingTest {
  @ParameterizedTest(name = "{0} facts, named by {1} of U+{2}, with {3} digits")
  @CsvSource({"20000, 1, 61, 0", "1000, 4000, 1, 0", "1000, 2000, 1F600, 0", "1000, 1, 61, 3000"})
  void noRecordNearsKafkasLimitAndNoFactIsLost(int facts, int length, String point, int digits) {
    String name = Character.toString(Integer.parseInt(point, 16)).repeat(length);
    String bound = "1.2345678901234567891E-100000";
    double share = 1.2345678901234567E-100;
    List<Update.Entry> entries =
        IntStream.range(0, facts)
            .mapToObj(
                i ->
                    new Update.Entry(
                        name + i,
                        1_000_000,
                        bound,
                        bound,
                        share,
                        share,
                        digits == 0 ? null : "9".repeat(digits)))
            .toList();
    Settings settings = new Settings(new Policy(Goal.EXACT, 1_000, 0), Effort.DEFAULT, 1);
    Update whole =
        new Update(
            "a",
            7,
            0,
            0,
            Update.Status.SETTLED,
            null,
            true,
            settings,
            1,
            false,
            facts,
            1,
            0,
            1,
            1,
            entries,
            null,
            0);

    List<Update> pages = Paging.pages(whole);
    Update top = Paging.topK(whole);

    assertThat(pages)
        .hasSizeGreaterThan(1)
        .allMatch(page -> page.pages() == pages.size() && page.sequence() == 7);
    assertThat(pages)
        .extracting(Update::page)
        .isEqualTo(IntStream.rangeClosed(1, pages.size()).boxed().toList());
    assertThat(pages)
        .allMatch(
            page -> UpdateJson.text(page).getBytes(UTF_8).length < Paging.MAX_LIST_BYTES + 1_000);
    assertThat(Paging.join(pages)).isEqualTo(whole);
    assertThat(top).isEqualTo(Paging.topK(pages.get(0)));
    assertThat(top.facts())
        .isEqualTo(entries.subList(0, Math.min(1_000, pages.get(0).facts().size())));
  }
}
