#include "marks.hpp"

#include <fmt/format.h>

#include <iostream>
#include <map>

#include "linklab/classroom/class_files.hpp"
#include "linklab/classroom/marking.hpp"
#include "linklab/files/output_file.hpp"
#include "linklab/files/text_file.hpp"
#include "linklab/process/log.hpp"
#include "linklab/report/json.hpp"
#include "linklab/text/table_reader.hpp"
#include "linklab/text/text.hpp"

namespace linklab {
namespace {

struct MarkedAnswer {
  std::uint64_t line;
  std::string topic, given, answer;
  Marking marking;
};

struct Paper {
  std::string student;
  std::map<std::size_t, MarkedAnswer> answers = {};  // by number
};

// In the order of the class list, or else of the file.
class Papers {
 public:
  Papers(std::string path, const SheetPlan& plan, const std::vector<std::string>& students)
      : path_(std::move(path)), plan_(plan), students_(students) {
    for (const std::string& student : students) {
      places_.emplace(student_key(student), papers_.size());
      papers_.push_back({student});
    }
  }

  void add(const GivenAnswer& given) {
    Paper& paper = paper_of(given);
    const std::string_view sheet = students_.empty() ? std::string_view() : paper.student;
    const std::size_t number = given.number > 0 ? given.number : number_of_question(given, sheet);
    if (number > plan_.count)
      refuse(given, fmt::format(
                        "the sheet has no problem {}, but only {}. Give the --topics, --count and --seed that made it.",
                        number, plan_.count));
    const Exercise exercise = plan_.exercise(number, sheet);
    const auto [earlier, is_new] = paper.answers.try_emplace(
        number,
        MarkedAnswer{given.line, exercise.topic, given.answer, exercise.answer, mark_answer(exercise, given.answer)});
    if (!is_new)
      refuse(given,
             fmt::format(
                 "problem {} was already answered on line {}. Keep one of the two, or give each its student's name.",
                 number, earlier->second.line));
  }

  [[nodiscard]] const std::vector<Paper>& all() const { return papers_; }

 private:
  [[noreturn]] void refuse(const GivenAnswer& given, const std::string& why) const {
    throw UsageError(at_line(path_, given.line, why));
  }

  Paper& paper_of(const GivenAnswer& given) {
    if (given.student.empty() && students_.size() == 1) return papers_[0];
    if (given.student.empty() && !students_.empty())
      refuse(given, "each student had a sheet of their own, so the answers need a column called name.");
    const auto [place, is_new] = places_.try_emplace(student_key(given.student), papers_.size());
    if (is_new && !students_.empty()) {
      const auto guess = nearest(given.student, students_);
      refuse(given, fmt::format("{} is not among the students.{}", in_quotes(given.student),
                                guess ? " Did you mean " + in_quotes(*guess) + "?"
                                      : " Spell each name as the class list does."));
    }
    return is_new ? papers_.emplace_back(Paper{given.student}) : papers_[place->second];
  }

  std::size_t number_of_question(const GivenAnswer& given, std::string_view sheet) {
    auto [questions, is_new] = questions_.try_emplace(std::string(sheet));
    for (std::size_t number = 1; is_new && number <= plan_.count; ++number)
      questions->second.emplace(plan_.exercise(number, sheet).question, number);
    const auto found = questions->second.find(given.question);
    if (found == questions->second.end())
      refuse(given, fmt::format("{} is neither the number nor the text of a problem on the sheet.",
                                in_quotes(given.question)));
    return found->second;
  }

  std::string path_;
  const SheetPlan& plan_;
  const std::vector<std::string>& students_;
  std::vector<Paper> papers_;
  std::map<std::string, std::size_t> places_;
  std::map<std::string, std::map<std::string, std::size_t>> questions_;
};

void print_paper(const Paper& paper, std::size_t count) {
  const auto right =
      std::ranges::count_if(paper.answers, [](const auto& answer) { return answer.second.marking.is_right; });
  std::cout << fmt::format(
      "{}{} of {} right{}\n", paper.student.empty() ? "" : printable(paper.student) + ": ", right, count,
      paper.answers.size() < count ? fmt::format(", {} not answered", count - paper.answers.size()) : "");
  for (const auto& [number, marked] : paper.answers) {
    if (marked.marking.is_right) continue;
    std::cout << fmt::format("  {}, {}: {} should be {}{}{}\n", number, marked.topic, in_quotes(marked.given),
                             marked.answer, marked.marking.slip.empty() ? "" : "; ", marked.marking.slip);
  }
}

void print_paper_as_json(const Paper& paper) {
  for (const auto& [number, marked] : paper.answers) {
    JsonWriter json(std::cout);
    json.begin_object()
        .field("student", paper.student.empty() ? std::nullopt : std::optional(paper.student))
        .field("number", number)
        .field("topic", marked.topic);
    json.field("given", marked.given).field("answer", marked.answer).field("correct", marked.marking.is_right);
    json.field("slip", marked.marking.slip.empty() ? std::nullopt : std::optional(marked.marking.slip)).end_object();
  }
}

void write_marks(OutputFile file, const std::vector<Paper>& papers) {
  // Digits get an apostrophe too, or a spreadsheet would make a number of them.
  const auto as_text = [](const std::string& text) {
    return text_cell(printable(text), text.find_first_of("0123456789") == 0);
  };
  std::string text = "\uFEFFname,number,topic,given,right_answer,mark,slip,format_version\n";
  for (const Paper& paper : papers) {
    for (const auto& [number, marked] : paper.answers) {
      text += fmt::format("{},{},{},{},{},{:d},{},1\n", text_cell(printable(paper.student)), number, marked.topic,
                          as_text(marked.given), as_text(marked.answer), marked.marking.is_right,
                          text_cell(marked.marking.slip));
    }
  }
  file.write(bytes_of_text(text));
  file.commit();
}

}  // namespace

ExitStatus mark_answers(const Arguments& arguments, const SheetPlan& plan, const std::vector<std::string>& students) {
  const std::string& path = arguments.text("mark");
  Papers papers(path, plan, students);
  const std::vector<GivenAnswer> answers = read_answers(path, read_text_file(path, max_class_file_bytes), plan.count);
  if (answers.empty()) throw UsageError(printable(path) + " has a header, but no answers.");
  for (const GivenAnswer& given : answers) papers.add(given);
  if (students.empty() && !answers[0].student.empty())
    log_info("all are marked against one sheet. If each had their own, give --students");

  if (const auto csv = arguments.find("csv")) write_marks(OutputFile(*csv), papers.all());
  bool all_right = true;
  for (const Paper& paper : papers.all()) {
    if (arguments.find("csv") != "-")
      arguments.is_on("json") ? print_paper_as_json(paper) : print_paper(paper, plan.count);
    all_right = all_right &&
                std::ranges::all_of(paper.answers, [](const auto& answer) { return answer.second.marking.is_right; });
  }
  return all_right ? ExitStatus::done : ExitStatus::damaged;
}

}  // namespace linklab
