import { fileURLToPath } from "node:url";
import type { Folder } from "../formats/files.ts";
import { assert } from "../support/assert.ts";

const SCRIPT = fileURLToPath(new URL("../../scripts/boolcav.ts", import.meta.url));

export interface Outcome {
  code: number;
  stdout: string;
  stderr: string;
}

export async function runIn(folder: Folder, command: string, args: string[]): Promise<Outcome> {
  const options = { args, cwd: folder.root, env: { NO_COLOR: "1", INIT_CWD: folder.root } };
  const { code, stdout, stderr } = await new Deno.Command(command, options).output();
  return { code, stdout: new TextDecoder().decode(stdout), stderr: new TextDecoder().decode(stderr) };
}

/** Runs the command line as a process of its own. */
export function boolcav(folder: Folder, ...args: string[]): Promise<Outcome> {
  return runIn(folder, Deno.execPath(), ["run", "-A", SCRIPT, ...args]);
}

/** What a command that must succeed prints with --json. */
// deno-lint-ignore no-explicit-any
export async function boolcavJson(folder: Folder, ...args: string[]): Promise<any> {
  const { code, stdout, stderr } = await boolcav(folder, ...args, "--json");
  assert.equal(code, 0, stderr);
  return JSON.parse(stdout);
}
