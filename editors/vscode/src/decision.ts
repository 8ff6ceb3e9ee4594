// The pick list for an open decision. It knows VS Code only through `Prompter`, so that tests can stand in for that.

export interface Option {
  /** It is also the answer that picks this option. */
  label: string;
  description?: string;
}

/** The body of the adapter's event `astep/decision`. */
export interface Decision {
  kind: "choice" | "input";
  prompt: string;
  options: Option[];
  /** How many options there are, listed or not. It may be too large for a number. */
  count: string;
}

export type Entry = Option & { leadsToTyping?: true };

const TYPING: Entry = { label: "Type an answer…", leadsToTyping: true };

export interface Question {
  title: string;
  /** Why the answer before was refused. */
  refusal?: string;
  /** The question is closed when this is aborted. */
  signal: AbortSignal;
}

/** Each gives `undefined` if the question is closed without an answer. */
export interface Prompter {
  pick(question: Question, entries: Entry[]): PromiseLike<Entry | undefined>;
  type(question: Question, start: string): PromiseLike<string | undefined>;
}

/** Gives the adapter an answer, and rejects if that is refused. */
export type Send = (answer: string) => PromiseLike<unknown>;

/** The decision that one debug session waits at, if any. */
export class Decisions {
  private open: Decision | undefined;
  private asking = new AbortController();

  constructor(
    private readonly prompter: Prompter,
    private readonly send: Send,
  ) {}

  get isOpen(): boolean {
    return this.open !== undefined;
  }

  async arrive(decision: Decision): Promise<void> {
    this.open = decision;
    await this.ask();
  }

  /** Closes the question. The decision can still be asked again. */
  dismiss(): void {
    this.asking.abort();
  }

  /** For a run that has moved on by other means. */
  leave(): void {
    this.open = undefined;
    this.dismiss();
  }

  /** Asks until an answer is taken, or the question is closed. */
  async ask(): Promise<void> {
    this.dismiss();
    this.asking = new AbortController();
    const decision = this.open;
    if (decision === undefined) return;
    const question: Question = { title: decision.prompt, signal: this.asking.signal };
    let answer = await this.answerTo(decision, question, "");
    while (answer !== undefined) {
      try {
        await this.send(answer);
        // The next decision may come before this answer is acknowledged.
        if (this.open === decision) this.open = undefined;
        return;
      } catch (error) {
        const refusal = error instanceof Error ? error.message : String(error);
        answer = await this.answerTo(decision, { ...question, refusal }, answer);
      }
    }
  }

  private async answerTo(decision: Decision, question: Question, earlier: string): Promise<string | undefined> {
    const isClosed = (): boolean => question.signal.aborted;
    if (isClosed()) return undefined;
    const wasTyped = question.refusal !== undefined && !decision.options.some((option) => option.label === earlier);
    const entry: Entry | undefined =
      decision.options.length === 0 || wasTyped ? TYPING : await this.prompter.pick(question, entriesOf(decision));
    if (entry === undefined || isClosed()) return undefined;
    const answer = entry.leadsToTyping ? await this.prompter.type(question, earlier) : entry.label;
    return isClosed() ? undefined : answer;
  }
}

function entriesOf({ options, count }: Decision): Entry[] {
  if (count === String(options.length)) return options;
  const description = /^[1-9]\d*$/.test(count) ? `${String(options.length)} of ${count} are listed` : "";
  return [{ ...TYPING, description }, ...options];
}
