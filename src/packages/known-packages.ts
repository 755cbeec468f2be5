import { win32 } from "node:path";

/** A community package for a language that Sublime's default packages lack. */
export interface KnownPackage {
  /** VS Code language ids. Extensions disagree on some, and the first is the usual one. */
  readonly languages: readonly string[];
  /** Extensions and whole names, for a file whose language no grammar here knows. */
  readonly fileTypes: readonly string[];
  /** The base scope of the package's syntax for this language. */
  readonly scope: string;
  /** The package's name, unless its own files give it one. */
  readonly name: string;
  readonly repository: string;
  /** One at which the package's syntaxes load beside the default packages of build 4200. */
  readonly commit: string;
}

// prettier-ignore
const TABLE: readonly (readonly [languages: string, fileTypes: string, scope: string, name: string, source: string])[] = [
  ["astro", "astro", "source.astro", "Astro", "SublimeText/Astro@592f7b24874a19bedf750c694dc8483046198e24"],
  ["blade", "blade.php", "text.html.blade", "Blade", "SublimeText/Blade@6560a5aeaac208427f742375a70a97f3c8a52b53"],
  ["cmake", "cmake CMakeLists.txt", "source.cmake", "CMake", "zyxar/Sublime-CMakeLists@2560a080b3b7dcdb05e17ee85b2171776e84b8c1"],
  ["coffeescript coffee", "coffee", "source.coffee", "CoffeeScript", "SublimeText/CoffeeScript@fc4ead03de3adfdeb04042a1d4b2990adf54840c"],
  ["crystal", "cr", "source.crystal", "Crystal", "crystal-lang-tools/sublime-crystal@360559200cfee8536eeefb97bad04c717628ad56"],
  ["dart", "dart", "source.dart", "Dartlight", "elMuso/Dartlight@2734901b014191f5a7f71c3f48678adf31239098"],
  ["dockerfile docker", "Dockerfile Containerfile", "source.containerfile", "Containerfile", "keith-hall/Containerfile-sublime-syntax@1459a3b954608b50894789c4130fae80db22011d"],
  ["elixir", "ex exs", "source.elixir", "ElixirSyntax", "elixir-editors/elixir-sublime-syntax@7573343d4a9cec9d4ce7e4d6067736307570a78b"],
  ["elm", "elm", "source.elm", "Elm Language Support", "elm-community/SublimeElmLanguageSupport@e266d279c8074aa342f106554cfa87ebe839a782"],
  ["fish", "fish", "source.shell.fish", "fish", "Phidica/sublime-fish@ef510fd7592186d3c7f6aa066986c047ec29fe81"],
  ["fsharp", "fs fsx", "source.fsharp", "F#", "hoest/sublimetext-fsharp@9e4645c6085871d6fe4ae8dbcbafe93cb155b074"],
  ["gleam", "gleam", "source.gleam", "Gleam", "digitalcora/sublime-text-gleam@8b78b1f22a60a9cd37dbc5b4765e3a41cd3e04ba"],
  ["glsl", "glsl frag vert", "source.glsl", "GLSL", "euler0/sublime-glsl@59a5f8a3120358657cefdc4b830b4a883ebfbf77"],
  ["graphql", "graphql gql", "source.graphql", "GraphQL", "dncrews/GraphQL-SublimeText3@acc1dfe30dde5091069afd6070b79a68eb1c229a"],
  ["handlebars", "hbs handlebars", "text.html.handlebars", "Handlebars", "daaain/Handlebars@a5aa65d424c098fc15a6baba054809879aad3f5a"],
  ["hcl", "hcl", "source.hcl", "Terraform", "SublimeText/Terraform@0f8cf662cb99f6dc9fa5e7f1e0122829c00d0a61"],
  ["hlsl", "hlsl", "source.hlsl", "HLSL Syntax", "MattSutherlin/HLSL_ST3@c7cf754df1598c204e73421c532720eb2f865d02"],
  ["ini properties", "ini", "source.ini", "INI", "jwortmann/ini-syntax@ff39922cd539bfc9fffb175523c75175aacf9530"],
  ["julia", "jl", "source.julia", "Julia", "JuliaEditorSupport/Julia-sublime@3366b10be91aaab7a61ae0bc0a5af5cc375e58d1"],
  ["just", "just justfile", "source.just", "Just", "nk9/just_sublime@f42cdb012b6033035ee46bfeac1ecd7dca460e55"],
  ["kotlin", "kt kts", "source.kotlin", "Kotlin", "guille/sublime-kotlin@c353694169c047bd746c93c214289fc52d152cae"],
  ["less", "less", "source.less", "Less", "SublimeText/Less@a8ccbcf1cc5d287e25c6156ac29645de2e6c982b"],
  ["liquid", "liquid", "text.html.liquid", "Liquid", "SublimeText/Liquid@e01e397a13e21bbd4b81dfd2fb0db1b03134dee2"],
  ["nginx", "nginx.conf", "source.nginx", "nginx", "brandonwamboldt/sublime-nginx@f7a08a8c40caae3e423805dfe7b644d06c9ceff4"],
  ["nim", "nim", "source.nim", "NimLime", "nim-lang/NimLime@637749c976ed2fb6fd3b8b4437bedff0d896d2d0"],
  ["nix", "nix", "source.nix", "Nix", "wmertens/sublime-nix@48c497c709c66a2fb118c534a8de8e4e1c4c401d"],
  ["postcss", "pcss", "source.postcss", "PostCSS", "SublimeText/PostCSS@caca26e666fb0070caef59d141deae859d6d6c86"],
  ["powershell", "ps1 psm1", "source.powershell", "PowerShell", "SublimeText/PowerShell@76a34657e54bfeb6e9f8739d68e1a550ee92245c"],
  ["proto proto3 protobuf", "proto", "source.proto", "Protobuf Syntax Highlighting", "VcamX/protobuf-syntax-highlighting@1365331580b0e4bb86f74d0c599dccc87e7bdacb"],
  ["pug jade", "pug", "text.pug", "Pug", "davidrios/pug-tmbundle@e165db8b4cd292acb4160875b5622db9298fbc57"],
  ["sass", "sass", "source.sass", "Sass", "SublimeText/Sass@c0830cb89422c98a0b9b327135b8477dc62ef350"],
  ["scss", "scss", "source.scss", "Sass", "SublimeText/Sass@c0830cb89422c98a0b9b327135b8477dc62ef350"],
  ["solidity", "sol", "source.solidity", "Ethereum", "davidhq/SublimeEthereum@60a7558416b19bd05870f49d5f9d6c033a52cf71"],
  ["svelte", "svelte", "text.html.svelte", "Svelte", "corneliusio/svelte-sublime@603fba77b256a0235b515a3d7f3d09cbee0581bf"],
  ["swift", "swift", "source.swift", "Swift Next", "aerobounce/Swift-Next@258b6249d8c813003373f50760b6c71e979f26c4"],
  ["terraform", "tf", "source.terraform", "Terraform", "SublimeText/Terraform@0f8cf662cb99f6dc9fa5e7f1e0122829c00d0a61"],
  ["twig", "twig", "text.html.twig", "Twig", "Sublime-Instincts/BetterTwig@4c9713cc79a10350cbd7bb730147ca2541480713"],
  ["typst", "typ", "text.typst", "Typst", "hyrious/typst-syntax-highlight@2511d2304643742560a27592fae4505a1869e8c0"],
  ["vue", "vue", "text.html.vue", "Vue", "SublimeText/Vue@bb68aa4b81abe3f57a08aa49d423755f2ec96137"],
  ["zig", "zig", "source.zig", "Zig Language", "ziglang/sublime-zig-language@8a4a3fe4a051f85c4752b82f586d395cab843c06"],
];

export const KNOWN_PACKAGES: readonly KnownPackage[] = TABLE.map(([languages, fileTypes, scope, name, source]) => {
  const [repository = "", commit = ""] = source.split("@");
  return { languages: languages.split(" "), fileTypes: fileTypes.split(" "), scope, name, repository, commit };
});

export function knownPackage(language: string): KnownPackage | undefined {
  return KNOWN_PACKAGES.find(({ languages }) => languages.includes(language.toLowerCase()));
}

/** The package to offer for a document that has no Sublime syntax. */
export function packageToOffer(language: string | undefined, path = ""): KnownPackage | undefined {
  // The Windows rules split at both kinds of slash.
  const name = `.${win32.basename(path).toLowerCase()}`;
  const hasFileType = ({ fileTypes }: KnownPackage) =>
    fileTypes.some((type) => name.endsWith(`.${type.toLowerCase()}`));
  return knownPackage(language ?? "") ?? KNOWN_PACKAGES.find(hasFileType);
}

/** Two sentences for an error message: a host that has its own remedy can drop the second. */
export function offerText({ repository, languages }: KnownPackage): string {
  return `The community package ${repository} has one. Run \`scopediff packages install ${languages[0]}\` to get it.`;
}
