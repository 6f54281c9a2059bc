import { loadRun } from "../../mod.ts";
import { assertAsUnbroken, Project, sweepScript } from "../experiment/project.ts";
import { assert } from "../support/assert.ts";

const PAGE = 4096;

/** A namespace keeps the small file system from the rest of the machine, and takes it away afterwards. */
function onSmallDisk(project, bytes, script = "true") {
  const commands = `mount -t tmpfs -o size=${bytes} tmpfs disk && ${script}`;
  return project.start("unshare", ["--mount", "--map-root-user", "sh", "-c", commands, Deno.execPath()]).ended;
}

async function canMount() {
  using project = new Project({ "disk/.keep": "" });
  try {
    return (await onSmallDisk(project, PAGE)).code === 0;
  } catch {
    return false;
  }
}

Deno.test(
  "wherever the disk fills up, a resume gives the results of an unbroken run",
  { ignore: !await canMount() },
  async () => {
    const finished = new Set();
    for (let pages = 4; pages <= 28; pages += 3) {
      using project = new Project({ "sweep.ts": sweepScript(), "disk/.keep": "" });
      const script = `"$0" run -A sweep.ts --seed 7 --quiet --out disk; code=$?; cp -r disk runs; exit $code`;
      const { code, stderr } = await onSmallDisk(project, pages * PAGE, `{ ${script}; }`);
      if (code === 0) break;
      assert.equal(code, 5, stderr);
      assert.match(stderr, /cannot be written: .*(no space|ENOSPC).*--resume\.\n$/i);
      const { folder, status, points } = await loadRun(project.runs()[0]);
      assert.ok(["failed", "killed"].includes(status), status);
      finished.add(points.length);
      project.takeCalls();
      await project.script(0, "sweep.ts", "--resume", folder);
      assert.equal(project.takeCalls().length, 6 - points.length);
      await assertAsUnbroken(folder);
      await project.boolcav(0, "verify", folder);
    }
    assert.ok(finished.size >= 4 && finished.has(6), `stopped after ${[...finished]} points`);
  },
);
