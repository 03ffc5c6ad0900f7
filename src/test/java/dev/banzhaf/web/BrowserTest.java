package dev.banzhaf.web;

import static dev.banzhaf.answer.Update.Status.LIMIT;
import static dev.banzhaf.answer.Update.Status.REFINING;
import static dev.banzhaf.web.Browser.ref;
import static dev.banzhaf.web.Outputs.part;
import static dev.banzhaf.web.Outputs.sum;
import static dev.banzhaf.web.Site.encoded;
import static dev.banzhaf.web.Site.soon;
import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.Needs;
import dev.banzhaf.Program;
import dev.banzhaf.TestProcessor;
import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.Events;
import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.answer.Settings;
import dev.banzhaf.engine.Aggregate;
import dev.banzhaf.engine.Goal;
import dev.banzhaf.engine.Measure;
import dev.banzhaf.stream.AttributionService;
import dev.banzhaf.stream.client.Publisher;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;
import org.openqa.selenium.interactions.Actions;

/** The page in Chromium, fed by a real processor. Each test keeps to a query of its own. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class BrowserTest {
  private static final String ROWS = ".answer-row .answer";
  private static final String FACTS = ".ranking " + ref("fact");
  private static final String FIGURES = ".ranking .figure";

  private static Browser browser;
  private static Site site;
  private static AttributionService processor;
  private static Publisher publisher;

  @BeforeAll
  static void start(@TempDir Path state) throws Exception {
    browser = new Browser();
    site = new Site();
    processor = TestProcessor.start(site.topics, Settings.DEFAULT, state);
    publisher = new Publisher(site.settings, site.topics);
  }

  @AfterAll
  static void stop() {
    try (Site unusedSite = site;
        AttributionService unusedProcessor = processor;
        Publisher unusedPublisher = publisher) {
      if (browser != null) {
        browser.close();
      }
    }
  }

  @AfterEach
  void theConsoleHasNoErrors() {
    assertThat(browser.console()).isEmpty();
  }

  @Test
  @Order(1)
  void theEmptyPagesCommandPublishesAnEventThatAppearsWithNoReload() {
    browser.open(site.url(""));
    browser.awaitWords(ref("empty"), "No answers yet");
    browser.driver.executeScript("window.neverReloaded = true");
    runShownCommand("");

    browser.awaitTexts(ROWS, "hello/world");
    browser.awaitTexts(".featured .figure", "60%", "20%", "20%");
    browser.awaitTexts(".tiles b", "0", "1", "0", "0");
    browser.find(ROWS + " a").click();
    browser.awaitTexts(".ranking .rank", "1", "2", "2");
    browser.awaitTexts(".ranking .tag", "tied", "tied");
    browser.awaitTexts(".ranking summary", "value 3", "value 1", "value 1");
    browser.awaitTexts(ref("verdictTitle"), "The order is proven.");
    assertThat(browser.driver.executeScript("return window.neverReloaded")).isEqualTo(true);
  }

  @Test
  void aRefiningAnswersBarsNarrow() {
    browser.open(site.url("?answer=hard/1"));
    browser.awaitWords(ref("absent"), "no such answer");
    browser.driver.executeScript(
        """
        window.widths = [];
        setInterval(() => {
          const track = document.querySelector('.ranking .track');
          const refining = document.querySelector('.title .status')?.textContent === 'Refining';
          if (track && refining) widths.push(parseFloat(getComputedStyle(track, '::after').width));
        }, 50);
        """);
    Random random = new Random(7);
    List<List<String>> clauses = new ArrayList<>();
    for (int i = 0; i < 400; i++) {
      clauses.add(random.ints(3, 0, 200).mapToObj(fact -> "f" + fact).toList());
    }
    Event.OwnPolicy exact = new Event.OwnPolicy(Goal.EXACT, null, null);
    publish("hard/1", new Event(Event.Op.ADD, clauses, List.of(), List.of(), 1, false, exact));
    try {
      soon()
          .until(
              () ->
                  browser.driver.executeScript("return widths.at(-1) < 0.8 * Math.max(...widths)"),
              Boolean.TRUE::equals);
    } finally {
      publish("hard/1", null);
    }
    browser.awaitWords(ref("absent"), "no such answer");
  }

  @Test
  void aTombstoneRemovesItsRow() {
    publish("gone/1", add("a"));
    publish("gone/2", add("b"));
    browser.open(site.url("?query=gone"));
    browser.awaitTexts(ROWS, "gone/1", "gone/2");
    publish("gone/1", null);
    browser.awaitTexts(ROWS, "gone/2");
    browser.awaitTexts(".query-row .muted", "1 answer");
  }

  @Test
  void pagingSortingAndSearchWorkByKeyboardAndStayInTheUrl() {
    for (int i = 100; i < 160; i++) {
      publisher.send(new KeyedEvent("many/" + i, i == 142 ? add("needle y z") : add("x")));
    }
    publisher.flush();
    browser.open(site.url("?query=many"));
    browser.awaitTexts(ref("range"), "1–50 of 60");
    browser.find(ref("next")).sendKeys(Keys.ENTER);
    browser.awaitTexts(ref("range"), "51–60 of 60");
    browser.find("th[data-sort=facts] button").sendKeys(Keys.ENTER);
    browser.awaitTexts(".answer-row:first-child .answer", "many/142");

    new Actions(browser.driver).sendKeys("/NEEDLE").perform();
    browser.awaitTexts(ROWS, "many/142");
    reopen();
    browser.awaitTexts(ROWS, "many/142");
    assertThat(browser.find(ref("search")).getDomProperty("value")).isEqualTo("NEEDLE");
  }

  @Test
  void anEarlierRoundIsShownAsPublishedWithTheCommandThatDerivesIt() throws Exception {
    String id = "-past/it's $HOME\t\"é\"";
    publish(id, add("x y"));
    publish(id, add("x z"));
    publish(id, add("u"));
    browser.open(site.url("?answer=" + encoded(id)));
    browser.awaitTexts(ref("extent"), "3 rounds");
    browser.awaitTexts(FACTS, "u", "x", "y", "z");

    browser.find(".u-over").click();
    browser.awaitTexts(FACTS, "x", "y", "z");
    browser.find(ref("byPower")).click();
    reopen();
    browser.awaitTexts(ref("pastWords"), "Round 2, as it was published.");
    browser.awaitTexts(FIGURES, "0.75", "0.25", "0.25");
    assertThat(runShownCommand("--json").strip())
        .isEqualTo(site.get("api/answer?sequence=2&id=" + encoded(id)).body());

    browser.find(ref("round")).sendKeys(Keys.ARROW_LEFT);
    browser.awaitTexts(FIGURES, "0.5", "0.5");
    browser.find(ref("live")).click();
    browser.awaitTexts(FACTS, "u", "x", "y", "z");
  }

  @Test
  void thePageRecoversFromAServerRestartWithNothingStale() throws Exception {
    publish("restart/old", add("a"));
    browser.open(site.url("?query=restart"));
    browser.awaitTexts(ROWS, "restart/old");

    site.close();
    browser.awaitTexts("#connection", "Disconnected");
    browser.awaitWords("#notice", "start it again");
    publish("restart/old", null);
    publish("restart/new", add("b"));
    site.start();

    browser.awaitTexts(ROWS, "restart/new");
    browser.awaitTexts("#connection", "Live");
    assertThat(browser.console())
        .allMatch(line -> line.matches(".*/api/events.*(net::ERR_|status of 503).*"));
  }

  @Test
  void namesAreShownAsTextAndTheirLinksWork() {
    List<String> names =
        List.of(
            "<img src=x onerror=alert(1)>/</td><script>alert(1)</script>",
            "\"double\" 'single' `back` \\",
            "a/../b//c/",
            "..",
            "100%/%2F%zz+ &sort=x#?",
            "שלום/مرحبا 😀");
    for (String name : names) {
      publish(name, Event.of(Event.Op.ADD, List.of(List.of(name))));
      browser.open(site.url("?search=" + encoded(name) + "&sort=leader"));
      soon().until(() -> browser.texts(ROWS + ":first-child").contains(name));
      browser.driver.executeScript(
          "[...document.querySelectorAll('.answer a')].find(a => a.text === arguments[0]).click()",
          name);
      reopen();
      browser.awaitTexts("h1", name);
      browser.awaitTexts(FACTS, name);
      browser.awaitTexts(".legend li", name);
      assertThat(
              browser.driver.executeScript(
                  "return document.querySelector('main img, main script')"))
          .isNull();
    }
    publish("bidi/a\u202Eb", add("x"));
    browser.open(site.url("?query=bidi"));
    browser.awaitTexts(ROWS, "bidi/a⟨U+202E⟩b");
  }

  @Test
  void aRejectIsListedWithItsReason() {
    browser.open(site.url("?view=rejects"));
    browser.awaitTexts(ref("blank"), "Nothing has been rejected.");
    publish("<i>bad</i>", Event.of(Event.Op.ADD, List.of(List.of(""))));
    browser.awaitWords(ref("reason"), "clauses[0][0]: the fact's id is empty");
    browser.awaitTexts(ref("answer"), "Answer <i>bad</i>");
    browser.awaitWords(ref("place"), ", offset ");
    browser.awaitTexts("#to-rejects .count", "1");
  }

  @Test
  void aPowerBelowAnyDoubleAndAValueOfThousandsOfDigitsAreShownRightly() {
    // With s | a b | a c1..cN, the value of a is 2^N + 1, and each c has the power 2^-(N+2).
    int n = 13_286;
    List<String> wide = new ArrayList<>(List.of("a"));
    IntStream.range(0, n).forEach(i -> wide.add("c" + i));
    Event.OwnPolicy top = new Event.OwnPolicy(Goal.TOP, 4, 0.0);
    List<List<String>> clauses = List.of(List.of("s"), List.of("a", "b"), wide);
    publish("huge/1", new Event(Event.Op.ADD, clauses, List.of(), List.of(), 1, false, top));
    browser.open(site.url("?answer=huge/1&by=power"));
    browser.awaitTexts(FIGURES, "0.75", "0.25", "0.25", "8.193E-4001");

    Event.OwnPolicy exact = new Event.OwnPolicy(Goal.EXACT, 4, null);
    clauses = List.of(List.of("s"), List.of("a", "b"), wide.subList(0, 3401));
    publish("huge/1", new Event(Event.Op.REPLACE, clauses, List.of(), List.of(), 1, false, exact));
    String value = BigInteger.TWO.pow(3400).add(BigInteger.ONE).toString();
    String second = ".ranking li:nth-child(2) ";
    browser.awaitTexts(second + "summary", "value ≈ 3.177E1023 (1,024 digits)");
    browser.find(second + "summary").click();
    browser.awaitTexts(second + "code", value);
  }

  @Test
  void negativeBarsRunLeftFromZeroAndAnOpenSignStraddlesIt() {
    try (Outputs outputs = new Outputs(site)) {
      outputs
          .add(sum("signed/1", 1, REFINING, "-7", part("a", 1, "-4E1000", "-1E1000", 1)))
          .add(
              sum(
                  "signed/1",
                  2,
                  LIMIT,
                  "-1234567.891",
                  part("a", 1, "-4E3", "-2E3", 0.5),
                  part("b", 2, "1.9999999999999E3", "2E3", 0.3),
                  part("c", 3, "-8E2", "1.200125E3", 0.2),
                  part("d", 4, "-3.0862500000001E2", "-3.0862499999999E2", 0)))
          .commit();
    }
    browser.open(site.url("?answer=signed/1"));
    browser.awaitTexts(ref("result"), "Sum -1,234,567.891");
    browser.awaitWords(ref("sizes"), "of 3 terms");
    browser.awaitTexts(FIGURES, "-4,000 to -2,000", "+2,000", "-800 to +1,200.13", "-308.62");
    browser.awaitTexts(".axis span", "-4,000", "0", "+4,000");
    browser.awaitWords(ref("example"), "changes the result by -4,000 to -2,000 on average");
    awaitBars("25 50 0 25", "50 75 75 75", "50 50 40 65", "46 50 46 46");

    browser.find(".u-over");
    browser.find(ref("round")).sendKeys(Keys.ARROW_LEFT);
    browser.awaitTexts(FIGURES, "-4E1000 to -1E1000");
    browser.awaitTexts(ref("result"), "Sum -7");
    awaitBars("75 100 0 75");

    browser.find(ref("live")).click();
    browser.find(ref("byShare")).click();
    reopen();
    browser.awaitTexts(FIGURES, "50%", "30%", "20%", "0%");
    browser.awaitTexts(".ranking .tag", "lowers it", "lowers it");
  }

  @Test
  void thePageNamesTheMeasureAndSaysWhatItsNumberMeans() {
    publish("measured/1", Events.policy(Goal.EXACT, null, null, Events.add("x y | x z")));
    browser.open(site.url("?answer=measured/1&by=power"));
    browser.awaitTexts(".meaning dt", "Value", "Power (Banzhaf)", "Share", "Bounds");

    publish("measured/1", Events.measure(Measure.SHAPLEY, null, Events.add("")));
    browser.awaitTexts(FIGURES, "0.6667", "0.1667", "0.1667");
    browser.awaitTexts(".meaning dt", "Power (Shapley)", "Share", "Bounds");
    browser.awaitWords(ref("example"), "makes this answer appear with a chance of 0.6667");

    publish("measured/1", Events.chance("x", 0.3, Events.add("")));
    browser.awaitTexts(FIGURES, "0.2", "0.05", "0.05");
    browser.awaitWords(ref("sizes"), "Expected Shapley: chance 1, except for 1 fact");
    browser.awaitWords(ref("plainPower"), "how often this fact is there, and is the one");

    publish("measured/1", Events.measure(null, 0.0, Events.chance("x", 0, Events.add(""))));
    browser.awaitTexts(ref("verdictTitle"), "No fact decides the answer.");
    browser.awaitWords(ref("sizes"), "Banzhaf with chances: chance 0 ");
    browser.find(".u-over");

    Event sum = Events.terms(Event.Op.ADD, Aggregate.SUM, Events.term("t", "-90", "x y z"));
    publish("measured/2", Events.measure(Measure.SHAPLEY, null, sum));
    browser.open(site.url("?answer=measured/2"));
    browser.awaitWords(ref("example"), "It accounts for -30 of the result.");
    browser.awaitWords(ref("aggregatePower"), "The powers add up to the result");
    browser.open(site.url("?query=measured"));
    browser.awaitTexts(ROWS + " .tag", "with chances", "Shapley");
  }

  /** Where each bar's solid part begins and ends, and then its striped part, in percent. */
  private static void awaitBars(String... expected) {
    String script =
        """
        return [...document.querySelectorAll('.ranking .track')].map(track =>
          ['::before', '::after'].flatMap((part, edge) => {
            const [left, width] = ['left', 'width'].map(p => parseFloat(getComputedStyle(track, part)[p]));
            return [left + edge, left + width - edge];
          }).map(x => Math.round(100 * x / track.getBoundingClientRect().width)).join(' '));
        """;
    soon()
        .untilAsserted(
            () -> assertThat(browser.driver.executeScript(script)).isEqualTo(List.of(expected)));
  }

  @Test
  void figuresAreRoundedAsBigDecimalRoundsThem() {
    Random random = new Random(3);
    List<String> numbers =
        new ArrayList<>(List.of("0", "1", "9.9995E-1", "9.99949999999999999E-5"));
    while (numbers.size() < 500) {
      int scale = 20 + random.nextInt(random.nextBoolean() ? 8 : 100_000);
      BigDecimal number = new BigDecimal(new BigInteger(1 + random.nextInt(66), random), scale);
      numbers.add((random.nextBoolean() ? number : number.negate()).toString());
    }
    browser.open(site.url(""));
    Map.of("down", RoundingMode.FLOOR, "nearest", RoundingMode.HALF_UP, "up", RoundingMode.CEILING)
        .forEach(
            (direction, mode) -> {
              String script =
                  "const [texts, direction] = arguments; return import('/assets/decimal.js')"
                      + ".then(d => texts.map(text => d.format(d.parse(text), 'power', direction)))";
              List<?> shown = (List<?>) browser.driver.executeScript(script, numbers, direction);
              for (int i = 0; i < numbers.size(); i++) {
                assertThat(new BigDecimal((String) shown.get(i)))
                    .isEqualByComparingTo(new BigDecimal(numbers.get(i), new MathContext(4, mode)));
              }
            });
  }

  @Test
  void nothingOverflowsAPhoneInEitherTheme() {
    String name = "phone/" + "long".repeat(100);
    publish(name, add(name));
    try (Outputs outputs = new Outputs(site)) {
      String result = "-" + "9".repeat(29);
      outputs
          .add(
              sum(
                  "phone/sum",
                  1,
                  LIMIT,
                  result,
                  part("a", 1, "-9.87654321E16", "-1.23456789E16", 1)))
          .commit();
    }
    browser.driver.executeCdpCommand(
        "Emulation.setDeviceMetricsOverride",
        Map.of("width", 340, "height", 700, "deviceScaleFactor", 2, "mobile", false));
    try {
      List<String> backgrounds = new ArrayList<>();
      for (String page : List.of("?query=phone", "?answer=" + name, "?answer=phone/sum")) {
        browser.open(site.url(page));
        browser.find(".answer-row, .u-over");
        browser.find("#theme").click();
        backgrounds.add(browser.find("body").getCssValue("background-color"));
        assertThat((Long) browser.driver.executeScript("return document.body.scrollWidth"))
            .isLessThanOrEqualTo(340);
      }
      assertThat(backgrounds.subList(0, 2)).doesNotHaveDuplicates();
    } finally {
      browser.driver.executeCdpCommand("Emulation.clearDeviceMetricsOverride", Map.of());
    }
  }

  private static Event add(String clause) {
    return Event.of(Event.Op.ADD, List.of(List.of(clause.split(" "))));
  }

  private static void publish(String answer, Event event) {
    publisher.send(new KeyedEvent(answer, event));
    publisher.flush();
  }

  /** As someone does who was sent the address. */
  private static void reopen() {
    URI shared = URI.create(browser.driver.getCurrentUrl());
    browser.open(URI.create("about:blank"));
    browser.open(shared);
  }

  /** Pastes the page's command into a shell, where bin/banzhaf starts the classes under test. */
  private static String runShownCommand(String moreFlags) {
    String command = browser.find(".command code").getDomProperty("textContent");
    String script = "java=(\"$@\"); function bin/banzhaf { \"${java[@]}\" \"$@\"; }\n";
    List<Object> words = new ArrayList<>(List.of(Needs.program("bash"), "-s", "--"));
    words.addAll(List.of(Program.java("-Dfile.encoding=UTF-8", "dev.banzhaf.cli.Main")));
    return Program.run(
            Map.of("LC_ALL", "C.UTF-8"), script + command + " " + moreFlags, words.toArray())
        .output();
  }
}
