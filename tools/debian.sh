# Fetches Debian's packages and sources into the present folder, without installing anything.
# Sourced by portability.sh.

# debian SUITE ARCHITECTURE APT-GET-ARGUMENTS...
debian() {
    local state=$PWD/apt-$1-$2 origin
    local options=(-qq -o "Dir::State=$state" -o "Dir::State::status=$state/status" -o "Dir::Cache=$state"
        -o "Dir::Etc::sourcelist=$state/sources.list" -o Dir::Etc::sourceparts=- -o APT::Sandbox::User="$(id -un)"
        -o "APT::Architecture=$2" -o "APT::Architectures=$2")
    if [[ ! -d $state ]]; then
        origin=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
        mkdir -p "$state"/{lists,archives}/partial && touch "$state/status"
        printf "%s [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $origin $1 main\n" deb deb-src \
            >"$state/sources.list"
        apt-get "${options[@]}" update
    fi
    apt-get "${options[@]}" "${@:3}"
}

# Leaves it in cpython/.
cpython_source() {
    debian trixie amd64 source --download-only python3.13
    mkdir cpython && tar -xf python3.13_*.orig.tar.xz -C cpython --strip-components 1
}

# Leaves an arm64 Python 3.11, its headers and its libraries in arm64/.
arm64_root() {
    debian bookworm arm64 install --download-only --no-install-recommends python3.11 libpython3.11-dev libstdc++6
    for package in apt-bookworm-arm64/archives/*.deb; do dpkg-deb --extract "$package" arm64; done
}
