// A fresh process that runs vscode-textmate once. Arguments: a JSON file of `PeerGrammars`, and a document.
import { readFileSync } from "node:fs";
import { loadOniguruma } from "../../src/files/installation";
import { loadPeer, type PeerGrammars } from "./peer";

async function main([grammars = "", document = ""]: string[]): Promise<void> {
  await loadOniguruma();
  const tokenize = await loadPeer(JSON.parse(readFileSync(grammars, "utf8")) as PeerGrammars);
  tokenize(readFileSync(document, "utf8"));
}

void main(process.argv.slice(2));
