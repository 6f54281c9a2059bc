import { setImmediate } from "node:timers/promises";
import { sha256 } from "../../core/hash.ts";
import { FileError } from "../file-error.ts";
import type { ReadOptions } from "../read-options.ts";
import { readBytes, unpack } from "./bytes.ts";
import { detectEncoding } from "./encoding.ts";
import { LIMITS, pastLimit } from "./limits.ts";

const CHUNK_BYTES = 2 ** 16;
const HEAD = { lines: 5000, length: 2 ** 19 };

/** Something that can happen many times in a file and gets one notice. `where` counts and places the cases. */
export type Remark = (where: string) => string;

/** A file's text in pieces, since the whole may not fit in a string, and all that there is to say about it. */
export class TextFile {
  readonly #notices: string[] = [];
  readonly #tallies = new Map<Remark, { count: number; line: number }>();

  private constructor(
    readonly path: string,
    /** Of the file as it is stored. */
    readonly sha256: string,
    readonly options: ReadOptions,
    private readonly bytes: Uint8Array,
    private readonly encoding: string,
  ) {}

  static async open(path: string, options: ReadOptions): Promise<TextFile> {
    const stored = await readBytes(path);
    const bytes = await unpack(path, stored);
    const { label, notice } = detectEncoding(path, bytes, options.encoding);
    const file = new TextFile(path, sha256(stored), options, bytes, label);
    if (notice) file.notice(notice);
    return file;
  }

  /** The text from its start. Between pieces the event loop turns, so that Ctrl-C is heard. */
  async *chunks(): AsyncGenerator<string> {
    const decoder = new TextDecoder(this.encoding, { fatal: true });
    for (let at = 0; at < this.bytes.length; at += CHUNK_BYTES) {
      if (at > 0) await setImmediate();
      this.options.signal?.throwIfAborted();
      let text;
      try {
        text = decoder.decode(this.bytes.subarray(at, at + CHUNK_BYTES), {
          stream: at + CHUNK_BYTES < this.bytes.length,
        });
      } catch {
        this.fail(undefined, `The text is not valid ${this.encoding}.`, "Save it as UTF-8, or set `encoding`.");
      }
      yield text;
    }
  }

  /** Batches of whole lines, each with its line end, whichever kind that is. */
  async *lines(): AsyncGenerator<string[]> {
    let rest = "";
    for await (const chunk of this.chunks()) {
      this.limitLength(rest.length);
      if (!/[\r\n]/.test(chunk)) {
        rest += chunk;
        continue;
      }
      const lines = (rest + chunk).match(/[^\r\n]*(?:\r\n|\r|\n|$)/g)!;
      // The last match is empty. The one before may go on in the next chunk, if only by the \n of \r\n.
      lines.pop();
      rest = lines.at(-1)!.endsWith("\n") ? "" : lines.pop()!;
      yield lines;
    }
    if (rest) yield rest.split(/(?<=\r)/);
  }

  /** The first lines, which are enough to tell the file's layout. */
  async head(): Promise<string[]> {
    let head: string[] = [], length = 0;
    for await (const lines of this.lines()) {
      head = head.concat(lines.slice(0, HEAD.lines - head.length));
      for (const line of lines) length += line.length;
      if (head.length === HEAD.lines || (length > HEAD.length && head.length > 2)) break;
    }
    return head;
  }

  limitLength(length: number): void {
    if (length <= LIMITS.lineLength) return;
    const fix = "Check that it is a network file, and that every quote and tag is closed.";
    throw pastLimit(this.path, "A line or value is too long", `${LIMITS.lineLength} characters`, fix);
  }

  fail(line: number | undefined, problem: string, fix: string): never {
    throw new FileError(this.path, line, problem, fix);
  }

  notice(text: string): void {
    this.#notices.push(text);
  }

  tally(remark: Remark, line: number): void {
    const tally = this.#tallies.get(remark);
    if (tally) tally.count++;
    else this.#tallies.set(remark, { count: 1, line });
  }

  get notices(): string[] {
    const tallied = Array.from(
      this.#tallies,
      ([remark, { count, line }]) => remark(`${count} (${count > 1 ? "the first " : ""}on line ${line})`),
    );
    return [...this.#notices, ...tallied];
  }
}
