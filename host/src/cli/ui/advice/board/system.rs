//! The advice that depends on the operating system.

#[derive(Clone, Copy, Debug)]
pub enum System {
    Linux,
    MacOs,
    Windows,
}

use System::{Linux, MacOs, Windows};

pub const ZADIG: &str =
    "give interface 0 of the JTAG Debugger, and only that one, the WinUSB driver with Zadig";

const UDEV: &str = "install the udev rule and replug the board: `hamming-hil doctor --udev-rule | \
    sudo tee /etc/udev/rules.d/70-hamming-hil.rules && sudo udevadm control --reload`";

impl System {
    pub const THIS: Self = match (cfg!(windows), cfg!(target_os = "macos")) {
        (true, _) => Windows,
        (_, true) => MacOs,
        _ => Linux,
    };

    pub fn jtag_access(self) -> &'static str {
        match self {
            Linux => UDEV,
            MacOs => "allow the accessory under Privacy & Security, and close other JTAG programs",
            Windows => ZADIG,
        }
    }

    pub fn port_access(self) -> &'static str {
        match self {
            Linux => UDEV,
            MacOs => "check the port's owner and mode with `ls -l`",
            Windows => self.busy_port(),
        }
    }

    pub fn busy_port(self) -> &'static str {
        match self {
            Linux => {
                "close the program that has it open, such as a serial terminal or ModemManager"
            }
            MacOs | Windows => "close the program that has it open, such as a serial terminal",
        }
    }

    pub fn install_loader(self) -> &'static str {
        match self {
            Linux => "install it, on Debian with `apt install openfpgaloader`",
            MacOs => "install it: `brew install openfpgaloader`",
            Windows => {
                "install it in MSYS2 with `pacman -S mingw-w64-ucrt-x86_64-openFPGALoader`, and \
                 put MSYS2's ucrt64\\bin on the PATH"
            }
        }
    }

    pub fn install_ghdl(self) -> &'static str {
        match self {
            Linux => "to check VHDL, install it, on Debian with `apt install ghdl`",
            MacOs | Windows => "to check VHDL, install it from github.com/ghdl/ghdl/releases",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_system_is_told_only_of_its_own_tools() {
        let tools = [&["apt ", "udev", "ModemManager"][..], &["brew "], &["Zadig", "pacman "]];
        for (index, system) in [Linux, MacOs, Windows].into_iter().enumerate() {
            let all = [
                system.jtag_access(),
                system.port_access(),
                system.busy_port(),
                system.install_loader(),
                system.install_ghdl(),
            ];
            for (owner, tools) in tools.iter().enumerate() {
                for tool in *tools {
                    assert_eq!(all.concat().contains(tool), owner == index, "{system:?}: {tool}");
                }
            }
        }
    }
}
