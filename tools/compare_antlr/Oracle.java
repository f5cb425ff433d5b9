import java.io.*;
import java.nio.charset.StandardCharsets;
import java.util.*;
import org.antlr.v4.Tool;
import org.antlr.v4.runtime.*;
import org.antlr.v4.runtime.atn.*;
import org.antlr.v4.runtime.misc.ParseCancellationException;
import org.antlr.v4.runtime.tree.*;
import org.antlr.v4.tool.*;
import org.antlr.v4.tool.ast.GrammarRootAST;

/**
 * ANTLR's verdict and tree on texts, from its own interpreter: no parser is generated, no embedded
 * code runs, and every predicate is true.
 *
 * <p>A request is some strings, each after its length in bytes; the answer is one line.
 * "grammar" PARSER LEXER gives "ok" or "refused" and why. "parse" START SECONDS TEXT gives the
 * verdict, the nanoseconds, and the tree in the form that trees.py describes.
 */
public class Oracle {
    static class TooSlow extends RuntimeException {}

    static final DataInputStream requests = new DataInputStream(new BufferedInputStream(System.in));
    static LexerInterpreter lexer;
    static ParserInterpreter parser;

    public static void main(String[] arguments) throws IOException {
        PrintStream answers = new PrintStream(System.out, false, StandardCharsets.UTF_8);
        System.setOut(System.err);
        try {
            while (true) {
                boolean isGrammar = read().equals("grammar");
                answers.println(isGrammar ? load(read(), read()) : parse(read(), read(), read()));
                answers.flush();
            }
        } catch (EOFException end) {
            return;
        }
    }

    static String read() throws IOException {
        return new String(requests.readNBytes(requests.readInt()), StandardCharsets.UTF_8);
    }

    static String load(String parserFile, String lexerFile) {
        List<String> errors = new ArrayList<>();
        Tool tool = new Tool(new String[] {"-encoding", "UTF-8", "-lib", new File(parserFile).getParent()});
        tool.addListener(new ANTLRToolListener() {
            public void info(String message) {}
            public void warning(ANTLRMessage message) {}
            public void error(ANTLRMessage message) {
                errors.add(tool.errMgr.getMessageTemplate(message).render());
            }
        });
        try {
            Grammar tokens = lexerFile.isEmpty() ? null : tool.loadGrammar(lexerFile);
            GrammarRootAST syntax = tool.parseGrammar(parserFile);
            Grammar rules = new Grammar(tool, syntax) {
                @Override public void importTokensFromTokensFile() {
                    if (tokens != null) importVocab(tokens);
                }
            };
            GrammarTransformPipeline.setGrammarPtr(rules, syntax);
            rules.fileName = parserFile;
            tool.process(rules, false);
            if (errors.isEmpty()) {
                lexer = (tokens == null ? rules : tokens).createLexerInterpreter(CharStreams.fromString(""));
                parser = interpreterOf(rules);
            }
        } catch (RuntimeException error) {
            errors.add(error.toString());
        }
        if (!errors.isEmpty()) return "refused\t" + errors.get(0).replaceAll("\\s+", " ");
        ANTLRErrorListener giveUp = new BaseErrorListener() {
            @Override public void syntaxError(Recognizer<?, ?> by, Object at, int line, int column, String message, RecognitionException cause) {
                throw new ParseCancellationException();
            }
        };
        for (Recognizer<?, ?> each : List.of(lexer, parser)) {
            each.removeErrorListeners();
            each.addErrorListener(giveUp);
        }
        return "ok";
    }

    /** Left to itself, the interpreter fails on an EOF in a set such as (NL | EOF). A generated parser takes it. */
    static ParserInterpreter interpreterOf(Grammar rules) {
        ATN atn = rules.createParserInterpreter(new CommonTokenStream(lexer)).getATN();
        return new ParserInterpreter(rules.fileName, rules.getVocabulary(), List.of(rules.getRuleNames()), atn, new CommonTokenStream(lexer)) {
            @Override public Token matchWildcard() {
                boolean inSet = getATNState().transition(0).getSerializationType() == Transition.SET;
                return inSet && _input.LA(1) == Token.EOF ? match(Token.EOF) : super.matchWildcard();
            }
        };
    }

    static String parse(String start, String seconds, String text) {
        long began = System.nanoTime(), deadline = began + (long) (1e9 * Double.parseDouble(seconds));
        lexer.setInputStream(CharStreams.fromString(text));
        CommonTokenStream tokens = new CommonTokenStream(lexer) {
            @Override public void consume() {
                if (System.nanoTime() > deadline) throw new TooSlow();
                super.consume();
            }
        };
        parser.setTokenStream(tokens);
        String verdict;
        StringBuilder tree = new StringBuilder();
        ParseTree root = null;
        try {
            root = parser.parse(parser.getRuleIndex(start));
            verdict = tokens.LA(1) == Token.EOF ? "accepted" : "stopped";
        } catch (ParseCancellationException error) {
            verdict = "rejected";
        } catch (TooSlow | StackOverflowError | OutOfMemoryError error) {
            verdict = "unknown";
        } catch (RuntimeException error) { // such as popMode with no mode to go back to
            verdict = "rejected";
        }
        long nanoseconds = System.nanoTime() - began;
        if (verdict.equals("accepted")) write(root, tree);
        return verdict + "\t" + nanoseconds + "\t" + tree.toString().trim();
    }

    static void write(ParseTree node, StringBuilder tree) {
        if (node instanceof TerminalNode leaf) {
            Token token = leaf.getSymbol();
            String name = parser.getVocabulary().getSymbolicName(token.getType());
            tree.append(name == null ? "'" : name);
            tree.append(':').append(token.getStartIndex()).append(':').append(token.getStopIndex() + 1).append(' ');
            return;
        }
        tree.append('(').append(parser.getRuleNames()[((RuleContext) node).getRuleIndex()]).append(' ');
        for (int index = 0; index < node.getChildCount(); index++) write(node.getChild(index), tree);
        tree.append(") ");
    }
}
