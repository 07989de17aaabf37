// Runs the model under MicroPython for WebAssembly, whose small integers have 31 bits as the chip's do.
import { readdirSync, readFileSync, readSync, writeSync } from "node:fs";
import { pathToFileURL } from "node:url";

const [runtime, model, board] = process.argv.slice(2);
const { loadMicroPython } = await import(pathToFileURL(runtime).href);
const python = await loadMicroPython({ stdout: console.error, stderr: console.error });

for (const [from, to] of [
  [model, "/model"],
  [board, "/board"],
  [`${board}/pulser`, "/board/pulser"],
]) {
  python.FS.mkdir(to);
  for (const entry of readdirSync(from, { withFileTypes: true })) {
    if (entry.isFile()) python.FS.writeFile(`${to}/${entry.name}`, readFileSync(`${from}/${entry.name}`));
  }
}

const buffer = Buffer.alloc(1 << 16);
python.registerJsModule("pipe", {
  exchange(line) {
    writeSync(1, `${line}\n`);
    let answer = "";
    while (!answer.endsWith("\n")) {
      const length = readSync(0, buffer);
      if (length === 0) process.exit(0);
      answer += buffer.toString("latin1", 0, length);
    }
    return answer;
  },
});
python.runPython(
  "import sys\nassert sys.maxsize == 2**31 - 1\nsys.path.insert(0, '/model')\nimport simulated\nsimulated.run('/board')",
);
