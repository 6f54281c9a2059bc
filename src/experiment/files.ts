import { createHash } from "node:crypto";
import { closeSync, fsyncSync, openSync, writeFileSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, sep } from "node:path";
import { SetupError } from "../core/errors.ts";
import { explainPermission } from "../native/library.ts";

const CHUNK_BYTES = 2 ** 20;
/** Hidden, so that no name from a script can match it. */
const DRAFT = /^\..*\.draft$/;

/** Writes a file so that it is either whole or absent after a crash or a power cut, and returns its hash. */
export function writeDurably(path: string, content: string | Uint8Array | (string | Uint8Array)[]): string {
  const draft = draftOf(path), hash = createHash("sha256");
  storing(path, () => {
    makeFolder(dirname(path));
    const file = openSync(draft, "w");
    try {
      for (const chunk of chunksOf(Array.isArray(content) ? content : [content])) {
        writeFileSync(file, chunk);
        hash.update(chunk);
      }
      fsyncSync(file);
    } catch (error) {
      Deno.removeSync(draft);
      throw error;
    } finally {
      closeSync(file);
    }
    Deno.renameSync(draft, path);
    syncFolder(dirname(path));
  });
  return hash.digest("hex");
}

export function draftOf(path: string): string {
  return join(dirname(path), `.${basename(path)}.draft`);
}

export function isDraft(path: string): boolean {
  return DRAFT.test(basename(path));
}

/** The run itself cannot be written, so going on with other points would be in vain. */
export class StorageError extends SetupError {}

/** Does `work`, and turns a refusal by the system into an error that says what to do. */
export function storing<Result>(path: string, work: () => Result): Result {
  try {
    return work();
  } catch (cause) {
    if (cause instanceof Deno.errors.NotCapable) throw explainPermission(cause);
    const fix = "Make room on that disk or choose another --out. Finished points are kept for --resume.";
    throw new StorageError(`${path} cannot be written: ${(cause as Error).message}.`, fix, { cause });
  }
}

/** The hash of a file, or nothing if it is not there. */
export function hashFile(path: string): string | undefined {
  return ifPresent(() => {
    using file = Deno.openSync(path);
    const hash = createHash("sha256"), chunk = new Uint8Array(Math.min(CHUNK_BYTES, file.statSync().size + 1));
    for (let length; (length = file.readSync(chunk)) !== null;) hash.update(chunk.subarray(0, length));
    return hash.digest("hex");
  });
}

/** The result of `work`, or nothing if its file is missing or of the wrong kind. */
export function ifPresent<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    const { NotFound, NotADirectory, IsADirectory } = Deno.errors;
    if ([NotFound, NotADirectory, IsADirectory].some((kind) => error instanceof kind)) return undefined;
    throw error;
  }
}

/** The names in a folder, sorted. A missing folder has none. */
export function namesIn(folder: string): string[] {
  return ifPresent(() => Array.from(Deno.readDirSync(folder), ({ name }) => name).sort()) ?? [];
}

/** The paths of all files below a folder, relative to it and sorted. */
export function filesBelow(folder: string): string[] {
  return [...Deno.readDirSync(folder)].flatMap(({ name, isDirectory }) =>
    isDirectory ? filesBelow(join(folder, name)).map((path) => `${name}/${path}`) : [name]
  ).sort();
}

/** The folders above a path, the nearest first. */
export function ancestorsOf(path: string): string[] {
  const parent = dirname(path);
  return parent === path ? [] : [parent, ...ancestorsOf(parent)];
}

export function isBelow(folder: string, path: string): boolean {
  const inner = relative(folder, path);
  return inner.split(sep)[0] !== ".." && !isAbsolute(inner);
}

/** A path from the working folder, if it is below it. */
export function shortPath(path: string): string {
  return isBelow(Deno.cwd(), path) ? relative(Deno.cwd(), path) || "." : path;
}

function* chunksOf(parts: (string | Uint8Array)[]): Generator<Uint8Array> {
  for (const part of parts) {
    const bytes = typeof part === "string" ? new TextEncoder().encode(part) : part;
    for (let at = 0; at < bytes.length; at += CHUNK_BYTES) yield bytes.subarray(at, at + CHUNK_BYTES);
  }
}

function makeFolder(folder: string): void {
  if (ifPresent(() => Deno.statSync(folder))) return;
  Deno.mkdirSync(folder, { recursive: true });
  syncFolder(dirname(folder));
}

function syncFolder(folder: string): void {
  try {
    using handle = Deno.openSync(folder);
    handle.syncSync();
  } catch {
    // Windows and some network file systems cannot sync a folder. The file's own bytes are safe by now.
  }
}
