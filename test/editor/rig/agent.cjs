// What @vscode/test-electron runs in the extension host. The cases live in vitest, and send functions here to be run.
const { connect } = require("node:net");
const { createInterface } = require("node:readline");
const vscode = require("vscode");

async function answer({ id, source, args }) {
  try {
    const evaluate = new Function("require", `return (${source});`)(require);
    return JSON.stringify({ id, value: await evaluate(vscode, ...args) });
  } catch (error) {
    return JSON.stringify({ id, error: String(error?.stack ?? error) });
  }
}

exports.run = () =>
  new Promise((resolve, reject) => {
    const driver = connect(process.env.SCOPEDIFF_TEST_AGENT_SOCKET).on("close", resolve).on("error", reject);
    createInterface({ input: driver }).on("line", async (line) => driver.write(`${await answer(JSON.parse(line))}\n`));
  });
