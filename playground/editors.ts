/** The two editors. Their colours are in `style.css`. */
import { javascript } from "@codemirror/lang-javascript";
import { StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { perl } from "@codemirror/legacy-modes/mode/perl";
import { lintGutter, setDiagnostics, type Diagnostic } from "@codemirror/lint";
import { EditorState, Prec, type Extension } from "@codemirror/state";
import { keymap } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import { basicSetup, EditorView } from "codemirror";
import type { Problem } from "./protocol.js";

/** Tab is left to the browser, so that the keyboard can leave an editor. */
function createEditor(parent: HTMLElement, label: string, extensions: Extension): EditorView {
  const shared = [
    basicSetup,
    syntaxHighlighting(classHighlighter),
    EditorView.contentAttributes.of({ "aria-label": label }),
    // The page runs the program on this key. CodeMirror would insert a line.
    Prec.highest(keymap.of([{ key: "Mod-Enter", run: () => true }])),
  ];
  return new EditorView({ parent, extensions: [shared, extensions] });
}

export function perlEditor(parent: HTMLElement, onChange: () => void): EditorView {
  const listener = EditorView.updateListener.of(({ docChanged }) => docChanged && onChange());
  return createEditor(parent, "Perl", [StreamLanguage.define(perl), lintGutter(), listener]);
}

export function typeScriptViewer(parent: HTMLElement): EditorView {
  return createEditor(parent, "TypeScript", [javascript({ typescript: true }), EditorState.readOnly.of(true)]);
}

export function setText(editor: EditorView, text: string): void {
  const { doc } = editor.state;
  if (doc.toString() !== text) editor.dispatch({ changes: { from: 0, to: doc.length, insert: text } });
}

/** The word at the problem's place, else its line. */
function rangeOf({ state }: EditorView, { line: number, offset }: Problem): { from: number; to: number } {
  const line = state.doc.line(Math.max(1, Math.min(number, state.doc.lines)));
  const start = Math.min(line.length, offset ?? Math.max(0, line.text.search(/\S/)));
  const length = (offset === undefined ? /.*/ : /[$@%&]*[\w:]+|.?/u).exec(line.text.slice(start))![0].length;
  return { from: line.from + start, to: line.from + start + length };
}

export function markProblems(editor: EditorView, problems: readonly Problem[]): void {
  const marks = problems.map((problem): Diagnostic => ({
    ...rangeOf(editor, problem),
    severity: "error",
    message: problem.cause,
  }));
  editor.dispatch(setDiagnostics(editor.state, marks));
}

export function goTo(editor: EditorView, problem: Problem): void {
  editor.dispatch({ selection: { anchor: rangeOf(editor, problem).from }, scrollIntoView: true });
  editor.focus();
}
