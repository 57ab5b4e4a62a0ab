// The scenario in hand, its history, and the one request that keeps the page up to date with it.

import { ask } from "./server.js";

const PATIENCE_MS = 600; // a moving slider waits so long for its answer, then overtakes it
const UNDO_GAP_MS = 800; // changes closer together are undone as one

export class Session {
  /** `listener` has `started()`, `part(part)` and `ended(wasCancelled)`. */
  constructor(state, listener) {
    this.state = state; // what the server's Request holds
    this.listener = listener;
    this.history = [];
    this.lastChange = -Infinity;
    this.edits = []; // not sent yet
    this.running = null;
    this.isOutdated = false;
  }

  /** Edits are made on the server, in order. Of several values for one field the last counts. */
  edit(action, path, value = null) {
    const last = this.edits.at(-1);
    const isSame = action === "set" && last?.action === "set" && `${last.path}` === `${path}`;
    if (isSame) this.edits.pop();
    this.edits.push({ action, path, value });
    this.remember(action === "set" ? `${path}` : null);
    this.refresh();
  }

  /** Take another text, source or set of uploads. What is under way was for the old one. */
  replace(changes, kind = null) {
    this.remember(kind);
    this.restore(changes);
  }

  undo() {
    this.lastChange = -Infinity;
    if (this.history.length) this.restore(this.history.pop());
  }

  /** Show the same scenario in another way. */
  show(changes) {
    Object.assign(this.state, changes);
    this.refresh();
  }

  cancel() {
    this.isOutdated = false;
    this.running?.controller.abort();
  }

  /** Resolves once the text holds every edit. */
  async settled() {
    while (this.edits.length || this.running?.awaitsText) {
      await new Promise((resolve) => setTimeout(resolve, 20));
    }
  }

  restore(changes) {
    this.edits = [];
    this.running?.controller.abort();
    this.show(changes);
  }

  remember(kind) {
    const { source, text, uploads } = this.state;
    const continues = kind && kind === this.lastKind && performance.now() - this.lastChange < UNDO_GAP_MS;
    if (!continues && text !== null) this.history.push({ source, text, uploads });
    [this.lastKind, this.lastChange] = [kind, performance.now()];
  }

  refresh() {
    this.isOutdated = true;
    if (this.running) this.overtakeIfDue();
    else this.run();
  }

  overtakeIfDue() {
    const running = this.running;
    if (running && this.isOutdated && !running.awaitsText && running.mayBeOvertaken) {
      running.controller.abort();
    }
  }

  async run() {
    const edits = this.edits.splice(0);
    const awaitsText = edits.length > 0 || this.state.text === null;
    const running = { controller: new AbortController(), awaitsText, mayBeOvertaken: false };
    const yieldWay = () => {
      running.mayBeOvertaken = true;
      this.overtakeIfDue();
    };
    const onPart = (part) => {
      if ("text" in part) this.state.text = part.text;
      running.awaitsText = false;
      this.listener.part(part);
      if ("circuit" in part) yieldWay();
      else this.overtakeIfDue();
    };
    [this.running, this.isOutdated] = [running, false];
    this.listener.started();
    const timer = setTimeout(yieldWay, PATIENCE_MS);
    await ask("solve", { ...this.state, edits }, onPart, running.controller.signal);
    clearTimeout(timer);
    this.running = null;
    if (this.isOutdated) this.run();
    else this.listener.ended(running.controller.signal.aborted);
  }
}
