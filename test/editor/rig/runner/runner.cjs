const { connect } = require("node:net");

exports.activate = () => {
  const launcher = connect(process.env.LAUNCHER_SOCKET);
  require(process.env.LAUNCHER_TESTS_PATH)
    .run()
    .then(
      () => launcher.end("passed"),
      (error) => launcher.end(String(error?.stack ?? error)),
    );
};
