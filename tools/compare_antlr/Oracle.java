import java.io.*;
import java.lang.reflect.InvocationTargetException;
import java.net.*;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.*;
import javax.tools.ToolProvider;
import org.antlr.v4.Tool;
import org.antlr.v4.runtime.*;
import org.antlr.v4.runtime.atn.*;
import org.antlr.v4.runtime.misc.ParseCancellationException;
import org.antlr.v4.runtime.tree.*;
import org.antlr.v4.tool.*;
import org.antlr.v4.tool.ast.GrammarRootAST;

/**
 * ANTLR's verdict, tree and time on texts.
 *
 * <p>A request is a count and so many strings, each after its length in bytes; the answer is one
 * line. The first string names one of the methods in `answer`, and the others are its arguments.
 */
public class Oracle {
    static class TooSlow extends RuntimeException {}

    static final ANTLRErrorListener GIVE_UP = new BaseErrorListener() {
        @Override public void syntaxError(Recognizer<?, ?> by, Object at, int line, int column, String message, RecognitionException cause) {
            throw new ParseCancellationException();
        }
    };

    static Lexer lexer;
    static Parser parser;
    static final List<String> errors = new ArrayList<>();

    public static void main(String[] arguments) throws Exception {
        DataInputStream requests = new DataInputStream(new BufferedInputStream(System.in));
        PrintStream answers = new PrintStream(System.out, true, StandardCharsets.UTF_8);
        System.setOut(System.err);
        for (byte[] count; (count = requests.readNBytes(4)).length > 0; ) {
            String[] request = new String[ByteBuffer.wrap(count).getInt()];
            for (int index = 0; index < request.length; index++) {
                request[index] = new String(requests.readNBytes(requests.readInt()), StandardCharsets.UTF_8);
            }
            errors.clear();
            String answer = answer(request);
            answers.println(errors.isEmpty() ? answer : "refused\t" + errors.get(0).replaceAll("\\s+", " "));
        }
    }

    static String answer(String[] request) throws Exception {
        String[] rest = Arrays.copyOfRange(request, 1, request.length);
        switch (request[0]) {
            case "interpret" -> interpret(rest[0], rest[1]);
            case "generate" -> tool(rest).processGrammarsOnCommandLine();
            case "compile" -> compile(rest);
            case "load" -> load(rest[0], rest[1], rest[2]);
            case "parse" -> { return parse(rest[0], Double.parseDouble(rest[1]), rest[2]); }
            case "time" -> { return time(rest[0], Double.parseDouble(rest[1]), Arrays.copyOfRange(rest, 2, rest.length)); }
            default -> throw new IllegalArgumentException(request[0]);
        }
        return "ok";
    }

    static Tool tool(String... arguments) {
        Tool tool = new Tool(arguments);
        tool.addListener(new ANTLRToolListener() {
            public void info(String message) {}
            public void warning(ANTLRMessage message) {}
            public void error(ANTLRMessage message) {
                errors.add(tool.errMgr.getMessageTemplate(message).render());
            }
        });
        return tool;
    }

    /** Go on with ANTLR's interpreter: nothing is generated, no code runs, and every predicate is true. */
    static void interpret(String parserFile, String lexerFile) {
        Tool tool = tool("-encoding", "UTF-8", "-lib", new File(parserFile).getParent());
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
                stopAtErrors();
            }
        } catch (RuntimeException error) {
            errors.add(error.toString());
        }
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

    static void compile(String[] arguments) {
        ByteArrayOutputStream messages = new ByteArrayOutputStream();
        if (ToolProvider.getSystemJavaCompiler().run(null, messages, messages, arguments) != 0) {
            errors.add(messages.toString().lines().findFirst().orElse("javac failed"));
        }
    }

    /** Go on with a parser that has been generated and compiled. */
    static void load(String folder, String lexerClass, String parserClass) throws Exception {
        ClassLoader loader = new URLClassLoader(new URL[] {new File(folder).toURI().toURL()});
        lexer = (Lexer) loader.loadClass(lexerClass).getConstructor(CharStream.class).newInstance(CharStreams.fromString(""));
        parser = (Parser) loader.loadClass(parserClass).getConstructor(TokenStream.class).newInstance(new CommonTokenStream(lexer));
        stopAtErrors();
    }

    static void stopAtErrors() {
        for (Recognizer<?, ?> each : List.of(lexer, parser)) {
            each.removeErrorListeners();
            each.addErrorListener(GIVE_UP);
        }
    }

    static ParseTree run(String start) throws ReflectiveOperationException {
        if (parser instanceof ParserInterpreter each) return each.parse(parser.getRuleIndex(start));
        try {
            return (ParseTree) parser.getClass().getMethod(start).invoke(parser);
        } catch (InvocationTargetException error) {
            if (error.getCause() instanceof Error cause) throw cause;
            throw (RuntimeException) error.getCause();
        }
    }

    /** The verdict, the nanoseconds, and the tree in the form that trees.py describes. */
    static String parse(String start, double seconds, String text) throws ReflectiveOperationException {
        long began = System.nanoTime(), deadline = began + (long) (1e9 * seconds);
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
            root = run(start);
            verdict = tokens.LA(1) == Token.EOF ? "accepted" : "stopped";
        } catch (TooSlow | StackOverflowError | OutOfMemoryError error) {
            verdict = "unknown";
        } catch (RuntimeException error) { // a syntax error, or popMode with no mode to go back to
            verdict = "rejected";
        }
        long nanoseconds = System.nanoTime() - began;
        if (verdict.equals("accepted")) write(root, tree);
        return verdict + "\t" + nanoseconds + "\t" + tree.toString().trim();
    }

    /**
     * The nanoseconds of the best round over the texts, of as many as fit into the seconds after the
     * first. ANTLR is at its best: each text gets full context only if it has failed without.
     */
    static String time(String start, double seconds, String[] texts) throws ReflectiveOperationException {
        boolean[] needsContext = new boolean[texts.length];
        long best = Long.MAX_VALUE, deadline = Long.MAX_VALUE;
        for (int round = 0; round < 2 || System.nanoTime() < deadline; round++) {
            long began = System.nanoTime();
            for (int index = 0; index < texts.length; index++) {
                lexer.setInputStream(CharStreams.fromString(texts[index]));
                parser.setTokenStream(new CommonTokenStream(lexer));
                parser.getInterpreter().setPredictionMode(needsContext[index] ? PredictionMode.LL : PredictionMode.SLL);
                try {
                    run(start);
                } catch (ParseCancellationException error) {
                    if (needsContext[index]) throw error;
                    needsContext[index--] = true;
                }
            }
            best = Math.min(best, System.nanoTime() - began);
            if (round == 0) deadline = System.nanoTime() + (long) (1e9 * seconds);
        }
        return Long.toString(best);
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
