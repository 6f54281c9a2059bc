import { join } from "node:path";
import { Interruption } from "./exit-codes.ts";
import { draftOf } from "./files.ts";
import { HEARTBEAT_SECONDS } from "./lock.ts";
import { LOCK_FILE, RUN_FILE } from "./record.ts";

export const SIGNALS = Deno.build.os === "windows" ? ["SIGINT"] as const : ["SIGINT", "SIGTERM"] as const;
/** How long the main thread has to close the run in good order. */
const GRACE_MILLISECONDS = 500;

export interface Watchdog extends Disposable {
  /** Fires on SIGINT or SIGTERM. The process ends soon after, whatever the main thread does. */
  signal: AbortSignal;
  /** Names the run to keep alive and to mark, and what to print if the main thread cannot. */
  watch(folder: string, farewell: string): void;
}

/**
 * Listens for signals on a thread of its own. A listener on the main thread would wait for as long as a script's
 * synchronous code runs, and without any listener the run could not be marked as interrupted.
 */
export async function startWatchdog(): Promise<Watchdog> {
  // Made from text, the worker needs no file of its own, which a package or a bundle would leave out.
  const source = `(${guard})(self, ${JSON.stringify(SIGNALS)}, ${GRACE_MILLISECONDS}, ${1000 * HEARTBEAT_SECONDS})`;
  const worker = new Worker(`data:text/javascript,${encodeURIComponent(source)}`, { type: "module" });
  await new Promise((ready) => worker.onmessage = ready);
  const controller = new AbortController();
  worker.onmessage = ({ data }) => controller.abort(new Interruption(data));
  return {
    signal: controller.signal,
    watch(folder, farewell) {
      const record = join(folder, RUN_FILE);
      worker.postMessage({ record, draft: draftOf(`${record}.signal`), lock: join(folder, LOCK_FILE), farewell });
    },
    [Symbol.dispose]: () => worker.terminate(),
  };
}

/** Runs in the worker, so it can use nothing else from this module. */
function guard(port: Worker, signals: Deno.Signal[], grace: number, heartbeat: number): void {
  let run: { record: string; draft: string; lock: string; farewell: string } | undefined;
  port.onmessage = ({ data }) => run = data;
  setInterval(() => run && Deno.utime(run.lock, new Date(), new Date()).catch(() => {}), heartbeat);

  function markInterrupted(): void {
    if (!run) return;
    const record = JSON.parse(Deno.readTextFileSync(run.record));
    if (record.status !== "started") return;
    Object.assign(record, { status: "interrupted", ended: new Date().toISOString() });
    Deno.writeTextFileSync(run.draft, `${JSON.stringify(record, null, 2)}\n`);
    using written = Deno.openSync(run.draft, { write: true });
    written.syncSync();
    Deno.renameSync(run.draft, run.record);
    console.error(run.farewell);
  }

  for (const signal of signals) {
    Deno.addSignalListener(signal, function listener() {
      port.postMessage(signal);
      setTimeout(() => {
        try {
          markInterrupted();
        } catch {
          // The run then reads as killed.
        }
        Deno.removeSignalListener(signal, listener);
        Deno.kill(Deno.pid, signal);
        // A listener of the script's own would swallow that one.
        setTimeout(() => Deno.kill(Deno.pid, "SIGKILL"), grace / 2);
      }, grace);
    });
  }
  port.postMessage(null);
}
