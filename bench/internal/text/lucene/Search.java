import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Supplier;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.PrefixQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Scorer;
import org.apache.lucene.search.TermInSetQuery;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.search.TermRangeQuery;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FileSwitchDirectory;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.store.NIOFSDirectory;
import org.apache.lucene.util.BytesRef;

/**
 * Search FOLDER MODE answers each line of its input with a line of numbers. In the mode "ram" it
 * loads the index; in "files" it loads only the terms index, and reads the rest as it needs it.
 *
 * <p>A tab stands before each query, which is a kind and its terms with spaces between them.
 *
 * <pre>
 * warm NANOSECONDS QUERY...   nothing, after running the queries for about that long
 * time QUERY...               the nanoseconds that each takes to count its matches
 * answer QUERY                the matching ids
 * </pre>
 */
final class Search {
  private static final int WARM_PASSES = 10;

  /** Every count goes here, so that the JIT cannot drop the work. */
  static volatile int lastCount;

  private final IndexSearcher searcher;

  private Search(Path folder, String mode) throws IOException {
    MMapDirectory loaded = new MMapDirectory(folder);
    loaded.setPreload(true);
    // A miss in a mapped file would read all of the device's read-ahead, which can be megabytes.
    Directory directory = mode.equals("ram")
        ? loaded
        : new FileSwitchDirectory(Set.of("tip"), loaded, new NIOFSDirectory(folder), true);
    DirectoryReader reader = DirectoryReader.open(directory);
    if (reader.leaves().size() != 1) {
      throw new IOException(folder + " has " + reader.leaves().size() + " segments, not one");
    }
    searcher = new IndexSearcher(reader);
    searcher.setQueryCache(null);
  }

  public static void main(String[] arguments) throws IOException {
    Search search = new Search(Path.of(arguments[0]), arguments[1]);
    BufferedReader requests = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.US_ASCII));
    for (String request; (request = requests.readLine()) != null; ) {
      String[] fields = request.split("\t");
      String[] words = fields[0].split(" ");
      List<Supplier<Query>> queries = Arrays.stream(fields).skip(1).map(Search::parse).toList();
      StringJoiner reply = new StringJoiner(" ");
      switch (words[0]) {
        case "warm" -> search.warm(Long.parseLong(words[1]), queries);
        case "time" -> {
          for (Supplier<Query> query : queries) {
            reply.add(Long.toString(search.time(query)));
          }
        }
        case "answer" -> search.answer(queries.get(0).get(), reply);
        default -> throw new IOException("unknown request " + words[0]);
      }
      System.out.println(reply);
    }
  }

  /**
   * Gives each query an equal share of the time, not an equal number of runs: the code that runs
   * once a query needs many thousands of calls to be compiled, and only the cheap queries afford them.
   */
  private void warm(long nanoseconds, List<Supplier<Query>> queries) throws IOException {
    long share = nanoseconds / WARM_PASSES / queries.size();
    for (int pass = 0; pass < WARM_PASSES; pass++) {
      for (Supplier<Query> query : queries) {
        for (long spent = 0; spent <= share; ) {
          spent += time(query);
        }
      }
    }
  }

  private long time(Supplier<Query> query) throws IOException {
    long start = System.nanoTime();
    lastCount = searcher.count(query.get());
    return System.nanoTime() - start;
  }

  private void answer(Query query, StringJoiner reply) throws IOException {
    Scorer matches = searcher.createWeight(searcher.rewrite(query), ScoreMode.COMPLETE_NO_SCORES, 1)
        .scorer(searcher.getIndexReader().leaves().get(0));
    if (matches == null) {
      return;
    }
    DocIdSetIterator ids = matches.iterator();
    for (int id; (id = ids.nextDoc()) != DocIdSetIterator.NO_MORE_DOCS; ) {
      reply.add(Integer.toString(id));
    }
  }

  /** Making the Query is left to be timed: it compiles an automaton, which every new query pays for. */
  private static Supplier<Query> parse(String query) {
    String[] words = query.split(" ");
    List<String> terms = Arrays.asList(words).subList(1, words.length);
    List<BytesRef> bytes = terms.stream().map(BytesRef::new).toList();
    return switch (words[0]) {
      case "prefix" -> () -> new PrefixQuery(new Term(Build.FIELD, bytes.get(0)));
      case "range" -> () -> new TermRangeQuery(Build.FIELD, bytes.get(0), bytes.get(1), true, true);
      case "under" -> () -> new TermInSetQuery(Build.FIELD, bytes);
      case "all" -> () -> all(terms);
      default -> throw new IllegalArgumentException("unknown kind of query " + words[0]);
    };
  }

  private static Query all(List<String> terms) {
    if (terms.size() == 1) {
      return term(terms.get(0));
    }
    BooleanQuery.Builder all = new BooleanQuery.Builder();
    terms.forEach(term -> all.add(term(term), BooleanClause.Occur.FILTER));
    return all.build();
  }

  private static Query term(String term) {
    return term.endsWith("*")
        ? new PrefixQuery(new Term(Build.FIELD, term.substring(0, term.length() - 1)))
        : new TermQuery(new Term(Build.FIELD, term));
  }
}
