# Real Sublime Text on a virtual display, behind MCP on standard input and output. See docs/bridge-protocol.md.
# Sublime Text is not free software: build this image yourself, and do not publish it.
ARG BASE_IMAGE=ubuntu:24.04
FROM ${BASE_IMAGE}

ARG SYSTEM_PACKAGES="ca-certificates libcurl4 libglib2.0-0 libgtk-3-0 locales python3 tini x11-utils xdotool xvfb xz-utils"
RUN if [ -n "${SYSTEM_PACKAGES}" ]; then \
      apt-get update \
      && DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends ${SYSTEM_PACKAGES} \
      && localedef --inputfile=en_US --charmap=UTF-8 en_US.UTF-8 \
      && rm -rf /var/lib/apt/lists/*; \
    fi

# The tarball, because the apt repository has only the newest build, and scopes change from build to build.
ARG SUBLIME_BUILD=4200
ARG SUBLIME_SHA256=""
ARG SUBLIME_URL=""
COPY install/ /tmp/install/
RUN python3 /tmp/install/install_sublime.py --build="${SUBLIME_BUILD}" --sha256="${SUBLIME_SHA256}" --url="${SUBLIME_URL}" /opt \
    && rm -rf /tmp/install

# Modes are set here because a package or an extension may have lost them, and the container may run as any user.
COPY . /opt/scopediff/
RUN rm -rf /opt/scopediff/install /opt/scopediff/typings \
    && mkdir -p /opt/scopediff/packages /work /tmp/.X11-unix /usr/local/bin \
    && chmod -R a+rX /opt/scopediff \
    && chmod 755 /opt/scopediff/scopediff-bridge \
    && chmod 1777 /tmp /tmp/.X11-unix \
    && ln -s /opt/scopediff/scopediff-bridge /usr/local/bin/scopediff-bridge \
    && ln -s /opt/sublime_text/sublime_text /usr/local/bin/subl

ENV LANG=en_US.UTF-8 LC_ALL=en_US.UTF-8
WORKDIR /work

# Sublime detaches from its launcher, so only an init process can reap it.
ENTRYPOINT ["tini", "-s", "--", "scopediff-bridge"]
