// The commands of `calzone`. Each file lists the arguments of its commands beside their code.
#pragma once

#include "tools/calzone/request.hpp"

namespace calzone::tools {

// The exit status when nothing is found, or when `validate` or `compare` finds a wrong answer.
constexpr int kNegative = 1;

Commands writing_commands();
Commands query_commands();
Commands cursor_commands();
Commands grep_commands();
Commands document_commands();
Commands repeat_commands();
Commands span_commands();
Commands inspecting_commands();
Commands validating_commands();
Commands comparing_commands();
Commands completion_commands();

}  // namespace calzone::tools
