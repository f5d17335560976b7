/** The page: what its controls do, and how it shows what a worker reports. */
import { goTo, markProblems, perlEditor, setText, typeScriptViewer } from "./editors.js";
import { EXAMPLES } from "./examples.js";
import { OutputPane } from "./output-pane.js";
import type { Problem, Report } from "./protocol.js";
import { fragmentFor, holdsProgram, programIn } from "./sharing.js";
import { startJob } from "./workers.js";

const TYPING_PAUSE = 400;

function element<Kind extends HTMLElement>(id: string, kind: new () => Kind): Kind {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`The page lacks #${id}`);
  return found;
}

const [runButton, stopButton, shareButton] = ["run", "stop", "share"].map((id) => element(id, HTMLButtonElement));
const [status, notice, problemList] = ["status", "notice", "problems"].map((id) => element(id, HTMLElement));
const menu = element("examples", HTMLSelectElement);
const output = new OutputPane(element("output", HTMLElement));
const editor = perlEditor(element("perl", HTMLElement), noteEdit);
const viewerPane = element("typescript", HTMLElement);
const viewer = typeScriptViewer(viewerPane);

let job: { readonly runs: boolean; readonly stop: () => void } | undefined;
let typingTimer: number | undefined;
/** A program from a link is not even translated until the user asks, since that runs its `BEGIN` blocks. */
let isHeld = false;

function hold(held: boolean): void {
  isHeld = held;
  notice.hidden = !held;
}

function showProblems(problems: readonly Problem[]): void {
  markProblems(editor, problems);
  const items = problems.map((problem) => {
    const [item, button] = [document.createElement("li"), document.createElement("button")];
    button.textContent = `Line ${problem.line}: ${problem.cause}`;
    button.addEventListener("click", () => goTo(editor, problem));
    item.append(button, problem.remedy ?? "");
    return item;
  });
  problemList.replaceChildren(...items);
}

function endJob(outcome: string): void {
  job?.stop();
  job = undefined;
  if (document.activeElement === stopButton) runButton.focus();
  stopButton.disabled = true;
  output.show();
  status.textContent = outcome;
}

function endingOf(runs: boolean, exitStatus: number): string {
  if (runs) return exitStatus === 0 ? "Finished" : `Ended with status ${exitStatus}`;
  return exitStatus === 0 ? "Translated" : "Not translated";
}

function start(runs: boolean): void {
  clearTimeout(typingTimer);
  endJob(runs ? "Running…" : "Translating…");
  hold(false);
  showProblems([]);
  if (runs) output.clear();
  const source = editor.state.doc.toString();
  let isTranslated = false;
  const take = (report: Report): void => {
    switch (report.kind) {
      case "translated":
        isTranslated = true;
        viewerPane.classList.remove("stale");
        return setText(viewer, report.typeScript);
      case "problems":
        if (source === editor.state.doc.toString()) showProblems(report.problems);
        return;
      case "output":
        return output.add(report.isError ? "error" : "output", report.text);
      case "flooded":
        return output.add("note", "The rest of the output is not shown.");
      case "ended":
        viewerPane.classList.toggle("stale", !isTranslated);
        endJob(endingOf(runs, report.status));
        if (source !== editor.state.doc.toString()) start(false);
        return;
      case "failed":
        output.add("note", report.message);
        return endJob("Failed");
    }
  };
  job = { runs, stop: startJob({ source, runs }, take) };
  stopButton.disabled = false;
}

/** A program that is running goes on, and the new text is translated after it. */
function noteEdit(): void {
  clearTimeout(typingTimer);
  menu.value = "";
  viewerPane.classList.add("stale");
  if (!isHeld && !job?.runs) typingTimer = window.setTimeout(() => start(false), TYPING_PAUSE);
}

function open(source: string): void {
  endJob("");
  output.clear();
  setText(editor, source);
  setText(viewer, "");
  showProblems([]);
}

function openExample(title: string): void {
  open(EXAMPLES.get(title)!);
  menu.value = title;
  start(true);
}

async function openLink(): Promise<void> {
  if (!holdsProgram(location.hash)) return;
  const source = await programIn(location.hash);
  if (source === undefined) return endJob("This link is damaged, or its program is too long");
  hold(true);
  open(source);
  clearTimeout(typingTimer);
}

async function share(): Promise<string> {
  history.replaceState(null, "", await fragmentFor(editor.state.doc.toString()));
  try {
    await navigator.clipboard.writeText(location.href);
    return "Link copied";
  } catch {
    return "The link is in the address bar";
  }
}

menu.append(...[...EXAMPLES.keys()].map((title) => new Option(title)));
menu.addEventListener("change", () => {
  history.replaceState(null, "", location.pathname);
  openExample(menu.value);
});
runButton.addEventListener("click", () => start(true));
stopButton.addEventListener("click", () => endJob("Stopped"));
shareButton.addEventListener("click", async () => {
  status.textContent = await share().catch((error: Error) => error.message);
});
addEventListener("keydown", ({ key, ctrlKey, metaKey }) => {
  if (key === "Enter" && (ctrlKey || metaKey)) start(true);
  else if (key === "." && (ctrlKey || metaKey) && job !== undefined) endJob("Stopped");
});
addEventListener("hashchange", openLink);

if (holdsProgram(location.hash)) void openLink();
else openExample("local");
