use kanren::prelude::*;

defrel! {
    fn example(
        #[cfg(target_os = "linux")] _linux: u8,
        #[cfg(target_os = "macos")] _macos: u8,
        #[cfg(target_os = "windows")] _windows: u8,
        #[cfg(target_os = "ios")] _ios: u8,
        #[cfg(target_os = "android")] _android: u8,
        #[cfg(target_os = "freebsd")] _freebsd: u8,
        #[cfg(target_os = "netbsd")] _netbsd: u8,
        #[cfg(target_os = "openbsd")] _openbsd: u8,
        #[cfg(target_os = "solaris")] _solaris: u8,
    ) {
    }
}

fn main() {}
