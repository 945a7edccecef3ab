//! A process and all that it starts, which can be ended as a whole.
//!
//! A compiler is often a script that starts the real work. Ending only the script would leave a
//! hanging program to spin for good. Unix has process groups for this, and Windows job objects.

pub(super) use system::{Group, kill};

#[cfg(not(windows))]
mod system {
    use std::io;
    use std::process::{Child, ChildStderr, ChildStdout, Command, ExitStatus};

    pub(crate) struct Group {
        leader: Child,
    }

    impl Group {
        pub(crate) fn start(mut command: Command) -> io::Result<Group> {
            #[cfg(unix)]
            std::os::unix::process::CommandExt::process_group(&mut command, 0);
            Ok(Group { leader: command.spawn()? })
        }

        pub(crate) fn id(&self) -> u32 {
            self.leader.id()
        }

        pub(crate) fn take_stdout(&mut self) -> Option<ChildStdout> {
            self.leader.stdout.take()
        }

        pub(crate) fn take_stderr(&mut self) -> Option<ChildStderr> {
            self.leader.stderr.take()
        }

        /// How the first process ended, if it has.
        pub(crate) fn leader_status(&mut self) -> io::Result<Option<ExitStatus>> {
            self.leader.try_wait()
        }

        /// Ends every process. That none is left to end is no error.
        pub(crate) fn end(mut self) -> io::Result<()> {
            kill(self.id());
            // It may have moved to another group.
            let _ = self.leader.kill();
            self.leader.wait()?;
            Ok(())
        }
    }

    /// Ends a group that another thread holds.
    #[cfg(unix)]
    pub(crate) fn kill(id: u32) {
        use rustix::process::{Pid, Signal, kill_process_group};
        if let Some(leader) = Pid::from_raw(id.cast_signed()) {
            let _ = kill_process_group(leader, Signal::KILL);
        }
    }

    /// What is neither Unix nor Windows starts no processes.
    #[cfg(not(unix))]
    pub(crate) fn kill(_id: u32) {}
}

#[cfg(windows)]
mod system {
    use std::io;
    use std::process::{ChildStderr, ChildStdout, Command, ExitStatus};

    use process_wrap::std::{ChildWrapper, CommandWrap, JobObject, KillOnDrop};

    pub(crate) struct Group {
        job: Box<dyn ChildWrapper>,
    }

    impl Group {
        pub(crate) fn start(command: Command) -> io::Result<Group> {
            let job = CommandWrap::from(command).wrap(KillOnDrop).wrap(JobObject).spawn()?;
            Ok(Group { job })
        }

        pub(crate) fn id(&self) -> u32 {
            self.job.id()
        }

        pub(crate) fn take_stdout(&mut self) -> Option<ChildStdout> {
            self.job.stdout().take()
        }

        pub(crate) fn take_stderr(&mut self) -> Option<ChildStderr> {
            self.job.stderr().take()
        }

        /// How the first process ended, if it has. The job itself would wait for the last.
        pub(crate) fn leader_status(&mut self) -> io::Result<Option<ExitStatus>> {
            self.job.inner_mut().try_wait()
        }

        /// Ends every process, and waits until they are gone and hold no file open.
        pub(crate) fn end(mut self) -> io::Result<()> {
            self.job.kill()
        }
    }

    /// There is nothing to do before an exit: Windows ends a job with the process that holds it.
    pub(crate) fn kill(_id: u32) {}
}
